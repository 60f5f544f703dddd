/** How records move event time. A source with several shards applies it to each and emits the least. */
export interface WatermarkStrategy<T> {
  /** The record's event time in epoch milliseconds, or null when it has none. */
  eventTime(record: T): number | null;
  /** The watermark that the record allows, such as its event time less a delay, or null for none. */
  watermark(record: T): number | null;
  /** A shard with no record for this long stops holding the watermark back. Unset, it always holds. */
  readonly idleTimeoutMs?: number;
}
