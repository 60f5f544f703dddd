// Stands in for Lambda's runtime: loads a bundle, parses and hands it one event after another, and prints the figures.

import { createRequire } from 'node:module';
import type { KinesisHandler } from '@millrace/lambda';
import { CPU, MEMORY, RATE } from '../../harness/scenario.js';
import { COLD_CPU, COLD_START } from '../../scenarios/lambda.js';
import { task } from './task.js';

const WARM_UP_SHARE = 0.25;
const FIRST_SEQUENCE_NUMBER = 10n ** 55n;

function cpuMicroseconds(): number {
  const { user, system } = process.cpuUsage();
  return user + system;
}

const handler: KinesisHandler = createRequire(import.meta.url)(process.argv[3] as string).handler;
const context = { getRemainingTimeInMillis: (): number => 60_000 };
// An empty event plans the job and connects the sinks.
await handler({ Records: [] }, context);
const cold = { [COLD_START]: performance.now(), [COLD_CPU]: cpuMicroseconds() / 1000 };

// Loaded only now, so that the cold start does not pay for them.
const { formatRow, RowPool } = await import('../../rows.js');
const { INPUT_STREAM, streamArn } = await import('../../workload.js');

// Each of the workload's shards is one event.
const batchSize = task.records / task.shards;
const event = JSON.stringify({
  Records: Array.from({ length: batchSize }, (_, index) => {
    const row = RowPool.of(task.rowBytes).at(index);
    const sequenceNumber = String(FIRST_SEQUENCE_NUMBER + BigInt(index));
    return {
      kinesis: {
        kinesisSchemaVersion: '1.0',
        partitionKey: String(row.user_id),
        sequenceNumber,
        data: btoa(formatRow(row, task.format)),
        approximateArrivalTimestamp: 1735689600.123,
      },
      eventSource: 'aws:kinesis',
      eventVersion: '1.0',
      eventID: `shardId-000000000000:${sequenceNumber}`,
      eventName: 'aws:kinesis:record',
      invokeIdentityArn: 'arn:aws:iam::000000000000:role/bench',
      awsRegion: task.config.region,
      eventSourceARN: streamArn(INPUT_STREAM),
    };
  }),
});

async function invoke(times: number): Promise<void> {
  for (let done = 0; done < times; done++) await handler(JSON.parse(event), context);
}

const warmUps = Math.ceil(task.shards * WARM_UP_SHARE);
await invoke(warmUps);
const [startedAt, cpuBefore] = [performance.now(), cpuMicroseconds()];
await invoke(task.shards - warmUps);
const records = (task.shards - warmUps) * batchSize;
console.log(
  JSON.stringify({
    [CPU]: (cpuMicroseconds() - cpuBefore) / records,
    [RATE]: (records * 1000) / (performance.now() - startedAt),
    [MEMORY]: (process.resourceUsage().maxRSS * 1024) / 1e6,
    ...cold,
  }),
);
