import { createRequire } from 'node:module';
import type { Run, Task } from '../../harness/scenario.js';
import { inParallel } from '../in-parallel.js';
import { PlainKinesis } from '../sdk-kinesis.js';
import { batchesOf } from './feed.js';

interface KeyedData {
  readonly partitionKey: string;
  readonly data: Buffer;
}

interface Aggregator {
  aggregateRecords(records: readonly KeyedData[], flush: boolean): void;
}

type OnAggregate = (error: Error | null, aggregate: KeyedData) => void;

const { RecordAggregator }: { RecordAggregator: new (onAggregate: OnAggregate) => Aggregator } =
  createRequire(import.meta.url)('aws-kinesis-agg');

function* aggregates(task: Task): Generator<KeyedData> {
  const ready: KeyedData[] = [];
  const aggregator = new RecordAggregator((error, aggregate) => {
    if (error) throw error;
    ready.push(aggregate);
  });
  for (const rows of batchesOf(task)) {
    const keyed = rows.map((row) => ({
      partitionKey: String(row.user_id),
      data: Buffer.from(JSON.stringify(row)),
    }));
    aggregator.aggregateRecords(keyed, false);
    yield* ready.splice(0);
  }
  aggregator.aggregateRecords([], true);
  yield* ready;
}

/** The library knows no shard map, so unlike Millrace it hashes no key and mixes shards in an aggregate. */
export const write: Run = async (task) => {
  using kinesis = new PlainKinesis(task.config);
  await inParallel(aggregates(task), 4, ({ partitionKey, data }) =>
    kinesis.put([{ PartitionKey: partitionKey, Data: data }]),
  );
};
