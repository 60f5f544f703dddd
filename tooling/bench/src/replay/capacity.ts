import type { LocalAws } from '@millrace/local';
import type { Figures } from '../harness/scenario.js';
import { OUTPUT } from '../workload.js';

export const CAPACITY_USED = 'capacity used %';
export const THROTTLED = 'throttled %';

const SHARD_RECORDS_PER_SECOND = 1000;
const SHARD_BYTES_PER_SECOND = 1024 * 1024;
/** A shard starts with a second's allowance in hand, which counts as capacity too. */
const BURST_SECONDS = 1;

/** How well a run of `seconds` used the tighter of the output stream's two limits. */
export function capacityFigures(aws: LocalAws, seconds: number): Figures {
  const records = aws.kinesis.records(OUTPUT);
  const bytes = records.reduce((sum, { data, partitionKey }) => sum + data.length + partitionKey.length, 0);
  const needed = Math.max(records.length / SHARD_RECORDS_PER_SECOND, bytes / SHARD_BYTES_PER_SECOND);
  const offered = aws.kinesis.shards(OUTPUT).length * (seconds + BURST_SECONDS);
  const { acceptedEntries, throttledEntries } = aws.counters;
  return {
    [CAPACITY_USED]: (100 * needed) / offered,
    [THROTTLED]: (100 * throttledEntries) / (acceptedEntries + throttledEntries),
  };
}
