import { setTimeout as sleep } from 'node:timers/promises';
import { KinesisSource, type KinesisSourceOptions } from '@millrace/kinesis-source';
import type { Run } from '../../harness/scenario.js';
import { INPUT_STREAM, streamArn } from '../../workload.js';
import { PlainKinesis } from '../sdk-kinesis.js';

/** Puts made this soon after the first delivery are not counted: other shards may still be connecting. */
const SETTLING_MS = 1000;

function delayWith(options: Pick<KinesisSourceOptions, 'readerType' | 'consumerName'>): Run {
  return async ({ config, records, rowBytes, seconds = 0 }) => {
    using producer = new PlainKinesis(config);
    await using source = new KinesisSource({
      ...config,
      ...options,
      streamArn: streamArn(INPUT_STREAM),
      startAt: 'TRIM_HORIZON',
      deserialize: (data) => Number(data.toString()),
    });
    const delays: number[] = [];

    async function produce(): Promise<void> {
      for (let key = 0; delays.length < records; key++) {
        const Data = Buffer.from(String(performance.now()).padEnd(rowBytes));
        await Promise.all([
          producer.put([{ Data, PartitionKey: String(key) }], INPUT_STREAM),
          sleep((seconds * 1000) / records),
        ]);
      }
    }

    async function consume(): Promise<void> {
      let settledAt: number | undefined;
      for await (const putAt of source.records()) {
        settledAt ??= performance.now() + SETTLING_MS;
        if (putAt > settledAt && delays.push(performance.now() - putAt) === records) return;
      }
    }

    await Promise.all([produce(), consume()]);
    delays.sort((a, b) => a - b);
    const percentile = (share: number): number => delays[Math.ceil(share * records) - 1] as number;
    return { figures: { 'median ms': percentile(0.5), '99th percentile ms': percentile(0.99) } };
  };
}

export const polling = delayWith({});
export const fanOut = delayWith({ readerType: 'EFO', consumerName: 'bench' });
