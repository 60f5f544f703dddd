import { startLocal } from '@millrace/local';
import { RecordAggregator } from 'aws-kinesis-agg';
import { onTestFinished } from 'vitest';

export const arn = (stream) => `arn:aws:kinesis:us-east-1:000000000000:stream/${stream}`;
export const sequenceNumber = (index) =>
  String(49590338271490256608559692538361571095921575989136588898n + BigInt(index));
export const idsUpTo = (count) => Array.from({ length: count }, (_, id) => id);
export const SUCCESS = { batchItemFailures: [] };
export const failedAt = (index) => ({ batchItemFailures: [{ itemIdentifier: sequenceNumber(index) }] });
export const timeout = (ms) => ({ getRemainingTimeInMillis: () => ms });

/** An event in the shape that AWS documents. Payloads that are not text or bytes become JSON. */
export function eventOf(
  payloads,
  { source = arn('clicks'), shardId = 'shardId-000000000006', from = 0 } = {},
) {
  return {
    Records: payloads.map((payload, index) => ({
      kinesis: {
        kinesisSchemaVersion: '1.0',
        partitionKey: `key-${from + index}`,
        sequenceNumber: sequenceNumber(from + index),
        data: Buffer.from(payload.constructor === Object ? JSON.stringify(payload) : payload).toString(
          'base64',
        ),
        approximateArrivalTimestamp: 1545084650.987,
      },
      eventSource: 'aws:kinesis',
      eventVersion: '1.0',
      eventID: `${shardId}:${sequenceNumber(from + index)}`,
      eventName: 'aws:kinesis:record',
      invokeIdentityArn: 'arn:aws:iam::000000000000:role/lambda-role',
      awsRegion: 'us-east-1',
      eventSourceARN: source,
    })),
  };
}

export const clicks = (count) => eventOf(idsUpTo(count).map((id) => ({ id })));

/** What a mapping sends after this response. */
export function retryOf({ Records }, { batchItemFailures: [{ itemIdentifier }] }) {
  const index = Records.findIndex(({ kinesis }) => kinesis.sequenceNumber === itemIdentifier);
  if (index < 0) throw new Error(`${itemIdentifier} is not in the event.`);
  return { Records: Records.slice(index) };
}

/** A KPL aggregate, made by AWS's own library. */
export function aggregateOf(values) {
  const aggregator = new RecordAggregator();
  for (const value of values)
    aggregator.addUserRecord({ partitionKey: `inner-${value.id}`, data: Buffer.from(JSON.stringify(value)) });
  return aggregator.build().data;
}

export function recordingLogger() {
  const lines = { debug: [], info: [], warn: [], error: [] };
  const methods = Object.keys(lines).map((level) => [level, (message) => lines[level].push(message)]);
  return { lines, ...Object.fromEntries(methods) };
}

/** Local services with the stream `out` and the delivery stream `archive`, until the test ends. */
export async function startServices() {
  const aws = await startLocal();
  onTestFinished(() => aws.close());
  aws.kinesis.createStream('out', { shards: 2 });
  aws.firehose.createDeliveryStream('archive');
  return aws;
}

export const archived = (aws) => aws.firehose.records('archive').map((data) => JSON.parse(data));
export const streamed = (aws) => aws.kinesis.records('out').map(({ text }) => JSON.parse(text));
export const idsOf = (values) => [...new Set(values.map(({ id }) => id))].sort((a, b) => a - b);
export const hasId = (id) => (entry) => JSON.parse(entry.text).id === id;
