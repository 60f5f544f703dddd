import { Agent } from 'node:http';
import { createRequire } from 'node:module';
import type { Readable } from 'node:stream';
import type { Run } from '../../harness/scenario.js';
import type { Row } from '../../rows.js';
import { Tally } from '../../tally.js';
import { INPUT_STREAM } from '../../workload.js';

interface Consumer extends Readable {
  startConsumer(): Promise<void>;
  stopConsumer(): void;
}

const Kinesis: new (options: object) => Consumer = createRequire(import.meta.url)('lifion-kinesis');

export const read: Run = async ({ config, records, advance }) => {
  const aws = { ...config, httpOptions: { agent: new Agent({ keepAlive: true }) } };
  // No pause between polls and no checkpoints, since the other readers keep none.
  const consumer = new Kinesis({
    ...aws,
    dynamoDb: aws,
    streamName: INPUT_STREAM,
    consumerGroup: 'bench',
    createStreamIfNeeded: false,
    initialPositionInStream: 'TRIM_HORIZON',
    pollDelay: 0,
    noRecordsPollDelay: 600_000,
    shouldParseJson: true,
    useAutoCheckpoints: false,
  });
  const digest = new Tally();
  await consumer.startConsumer();
  for await (const page of consumer as AsyncIterable<{ records: { data: Row }[] }>) {
    for (const { data } of page.records) digest.glance(data);
    advance(page.records.length);
    if (digest.count >= records) break;
  }
  consumer.stopConsumer();
  return { digest };
};
