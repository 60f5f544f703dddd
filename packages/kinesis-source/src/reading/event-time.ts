import { CombinedWatermark, type WatermarkStrategy } from '@millrace/core';
import type { ShardReader } from './shard-reader.js';
import { DecodedBatch, type KinesisBatch } from './slice.js';

/** Turns the shards' watermarks and idleness into what batches carry. */
export class EventTime<T> {
  readonly shards: CombinedWatermark<T>;
  #saidIdle = false;

  constructor(strategy: WatermarkStrategy<T>) {
    this.shards = new CombinedWatermark(strategy);
  }

  /** The watermark for a batch of records, if it has moved. */
  afterRecords(): number | undefined {
    this.#saidIdle = false;
    return this.shards.advance();
  }

  /** An empty batch, if a shard's end or silence has moved the watermark or left the source idle. */
  news(readers: Iterable<ShardReader<T>>): KinesisBatch<T> | undefined {
    let idle = true;
    for (const { phase, queue, watermark, position, stream } of readers) {
      // A shard at its tip is polled no more, so its silence is measured from its last record.
      if (phase === 'at-tip' && queue.length === 0) {
        watermark?.markQuiet(stream.serverNow() - (position.readUpTo ?? stream.progress.createdAt));
      }
      idle &&= watermark?.idle === true;
    }
    const watermark = this.shards.advance();
    if (watermark === undefined && (!idle || this.#saidIdle)) return undefined;
    this.#saidIdle = idle;
    return new DecodedBatch(undefined, watermark, idle);
  }
}

/** The least watermark among the shards that have one and may yet move it. */
export function slowestWatermark<T>(readers: Iterable<ShardReader<T>>): number | undefined {
  let slowest: number | undefined;
  for (const { phase, queue, watermark } of readers) {
    if (!watermark || watermark.idle || watermark.value === Number.NEGATIVE_INFINITY) continue;
    if (phase === 'fetching' || queue.length > 0)
      slowest = Math.min(slowest ?? watermark.value, watermark.value);
  }
  return slowest;
}
