import type { Batch, ReadOptions, Row, Source, WatermarkStrategy } from '@millrace/core';

/** Adds watermarks to the batches of a source that has none of its own. */
export function withWatermarks(source: Source<Row>, strategy: WatermarkStrategy<Row>): Source<Row> {
  if (source.emitsWatermarks) return source;
  return {
    bounded: source.bounded,
    emitsWatermarks: true,
    snapshot: () => source.snapshot(),
    mergeStates: source.mergeStates?.bind(source),
    async *read(options?: ReadOptions): AsyncGenerator<Batch<Row>> {
      let watermark = -Infinity;
      for await (const { records, kinds } of source.read(options)) {
        for (const row of records) watermark = Math.max(watermark, strategy.watermark(row) ?? watermark);
        yield { records, kinds, watermark };
      }
    },
  };
}
