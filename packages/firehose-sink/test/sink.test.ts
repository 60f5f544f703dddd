import { randomBytes } from 'node:crypto';
import { gunzipSync } from 'node:zlib';
import { FirehoseClient, PutRecordBatchCommand } from '@aws-sdk/client-firehose';
import { startLocal } from '@millrace/local';
import fc from 'fast-check';
import { afterEach, beforeEach, describe, expect, onTestFinished, test } from 'vitest';
import { FirehoseSink, KinesisFirehoseSink } from '../src/index.js';
import snapshotV1 from './fixtures/snapshot-v1.json' with { type: 'json' };

const range = (count) => Array.from({ length: count }, (_, index) => index);
const lines = (records) => records.map((record) => `${record}\n`).join('');
const asIs = (data) => data;

let aws = null;
beforeEach(async () => {
  aws = await startLocal();
  aws.firehose.createDeliveryStream('clicks');
});
afterEach(() => aws.close());

const createSink = (options = {}) =>
  new FirehoseSink({
    ...aws.config,
    deliveryStream: 'clicks',
    serialize: String,
    retryBaseDelayMs: 5,
    ...options,
  });
const stored = () => aws.firehose.records('clicks');
const batchSizes = () => aws.calls('PutRecordBatch').map(({ input }) => input.Records.length);

async function deliver(records, options = {}) {
  await using sink = createSink(options);
  await sink.writeBatch({ records });
}

test("a request's body equals the SDK's", async () => {
  const client = new FirehoseClient(aws.config);
  onTestFinished(() => client.destroy());
  const payloads = fc.array(fc.uint8Array({ maxLength: 400, size: 'max' }), { minLength: 1 });
  const bodiesAgree = fc.asyncProperty(payloads, async (records) => {
    await deliver(records, { serialize: asIs });
    await client.send(
      new PutRecordBatchCommand({ DeliveryStreamName: 'clicks', Records: records.map((Data) => ({ Data })) }),
    );
    const [ours, theirs] = aws.calls('PutRecordBatch').slice(-2);
    expect([ours.input, ours.bytes]).toEqual([theirs.input, theirs.bytes]);
  });
  await fc.assert(bodiesAgree, { seed: 7, numRuns: 30 });
});

test.each([
  ['no results', () => ({ FailedPutCount: 0 })],
  ['a result too few', (reply) => ({ ...reply, RequestResponses: reply.RequestResponses.slice(1) })],
  ['empty ids', (reply) => ({ ...reply, RequestResponses: [{ RecordId: '' }, { RecordId: '' }] })],
  ['a failure that no result shows', (reply) => ({ ...reply, FailedPutCount: 1 })],
])('a reply with %s is not a success', async (_, rewrite) => {
  aws.inject({ operation: 'PutRecordBatch', rewrite });
  await expect(deliver(['a', 'b'], { maxAttempts: 2 })).rejects.toThrow(
    'reply to PutRecordBatch is not valid',
  );
});

test('nothing follows a record unless a delimiter is set', async () => {
  await deliver(['a', 'b']);
  await deliver(['c', 'd'], { delimiter: '\n' });
  expect(stored().map(String)).toEqual(['a', 'b', 'c\n', 'd\n']);
});

test.each([
  [0, [8]],
  [1, [7, 1]],
])('a call holds 4 MiB and no more, whatever the option: %i over', async (over, sizes) => {
  const records = range(8).map((index) => 'x'.repeat(512 * 1024 + (index === 7 ? over : 0)));
  await deliver(records, { maxBatchSizeInBytes: 5 * 1024 * 1024 });
  expect(batchSizes()).toEqual(sizes);
});

test('a call holds 500 records and no more, whatever the option', async () => {
  await deliver(range(600), { maxBatchSize: 600 });
  expect(batchSizes()).toEqual([500, 100]);
});

describe('packing', () => {
  const packed = { pack: true, delimiter: '\n' };

  test('joins up to 500 rows, in order', async () => {
    const records = range(1200).map((index) => String(index).padStart(150));
    await deliver(records, packed);
    expect(stored().map(({ length }) => length / 151)).toEqual([500, 500, 200]);
    expect(aws.firehose.text('clicks')).toBe(lines(records));
  });

  test('stops at the size option, and sends a larger row alone', async () => {
    await deliver(['a', 'b', 'c', 'longer', 'd'], { ...packed, maxPackSizeInBytes: 4 });
    expect(stored().map(String)).toEqual(['a\nb\n', 'c\n', 'longer\n', 'd\n']);
  });

  test('retries a pack whole, and dead-letters each row of a refused one', async () => {
    aws.inject({ operation: 'PutRecordBatch', times: 1, failEntries: [0] });
    aws.inject({ operation: 'PutRecordBatch', failEntries: [0], entryError: 'InvalidArgumentException' });
    const letters = [];
    await deliver(range(4), {
      ...packed,
      maxPackSizeInBytes: 4,
      onDeadLetter: ({ record }) => letters.push(record),
    });
    expect([letters, stored().map(String)]).toEqual([[0, 1], ['2\n3\n']]);
  });

  test('comes before gzip, and what is delivered is one gzip file', async () => {
    const records = [...range(600), 'x'.repeat(2_000_000), 'last'];
    await deliver(records, { ...packed, compression: 'gzip' });
    expect(stored()).toHaveLength(4);
    expect(gunzipSync(Buffer.concat(stored())).toString()).toBe(lines(records));
  });

  test('leaves room for what gzip adds to random bytes', async () => {
    const records = range(4).map(() => randomBytes(256_000));
    await deliver(records, {
      serialize: asIs,
      pack: true,
      maxPackSizeInBytes: 2_000_000,
      compression: 'gzip',
    });
    expect(gunzipSync(Buffer.concat(stored())).equals(Buffer.concat(records))).toBe(true);
  });
});

test('gzip without packing compresses each record with its delimiter', async () => {
  await deliver(['a', 'b'], { delimiter: '\n', compression: 'gzip' });
  expect(stored().map((data) => gunzipSync(data).toString())).toEqual(['a\n', 'b\n']);
});

test('a version 1 snapshot opens, and is written the same', async () => {
  const sink = createSink({ delimiter: '\n', pack: true, compression: 'gzip' });
  await sink.restore(snapshotV1);
  expect(sink.snapshot()).toEqual(snapshotV1);
  await sink.close();
  expect(gunzipSync(Buffer.concat(stored())).toString()).toBe('first\nsecond\n');
});

test('a missing stream is named, with its region', async () => {
  await expect(createSink({ deliveryStream: 'clacks' }).open()).rejects.toThrow(
    /'clacks' in us-east-1.*ResourceNotFound/,
  );
});

test.each(['AccessDeniedException', 'ThrottlingException'])(
  'writing does not need a describe call that gets %s',
  async (fail) => {
    const refusal = aws.inject({ operation: 'DescribeDeliveryStream', fail });
    const sink = createSink();
    await sink.open();
    await sink.write('a');
    await sink.close();
    expect([refusal.hits, stored().length]).toEqual([1, 1]);
  },
);

test('a sink that is only written to makes no other call', async () => {
  await deliver(['a']);
  expect(aws.calls().map(({ operation }) => operation)).toEqual(['PutRecordBatch']);
});

test("takes an object like Flink's serialization schema", async () => {
  const schema = {
    mark: '!',
    serialize(text) {
      return text + this.mark;
    },
  };
  await deliver(['a'], { serialize: schema });
  expect(aws.firehose.text('clicks')).toBe('a!');
});

describe('the builder', () => {
  const builder = () =>
    KinesisFirehoseSink.builder()
      .setFirehoseClientProperties({
        'aws.region': aws.region,
        'aws.endpoint': aws.endpoint,
        'aws.credentials.provider.basic.accesskeyid': 'builder',
        'aws.credentials.provider.basic.secretkey': 'secret',
      })
      .setSerializationSchema(String)
      .setDeliveryStreamName('clicks');

  test("takes Flink's settings", async () => {
    await using sink = builder()
      .setFailOnError(false)
      .setMaxBatchSize(500)
      .setMaxInFlightRequests(50)
      .setMaxBufferedRequests(10_000)
      .setMaxBatchSizeInBytes(4)
      .setMaxTimeInBufferMS(5000)
      .setMaxRecordSizeInBytes(3)
      .setOptions({ delimiter: ';' })
      .build();
    await expect(sink.writeBatch({ records: ['a', 'b', 'ccc', 'd'] })).rejects.toThrow('the limit is 3');
    await sink.flush();
    expect([batchSizes(), aws.firehose.text('clicks')]).toEqual([[2, 1], 'a;b;d;']);
    expect(aws.calls('PutRecordBatch')[0].accessKeyId).toBe('builder');
  });

  test.each([
    ['setMaxInFlightRequests', 0, 'maxInFlightRequests'],
    ['setMaxBufferedRequests', 500, 'maxBufferedRequests'],
    ['setMaxTimeInBufferMS', -1, 'maxTimeInBufferMs'],
    ['setFailOnError', 'yes', 'failOnError'],
    ['setDeliveryStreamName', 'a b', 'deliveryStream'],
    ['setSerializationSchema', undefined, 'serialize'],
  ])('checks what %s is given', (setter, value, key) => {
    expect(() => builder()[setter](value).build()).toThrow(
      expect.objectContaining({ code: 'INVALID_OPTION', key }),
    );
  });
});
