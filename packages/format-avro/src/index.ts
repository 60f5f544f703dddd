import { type FormatOptions, type RowType, type TypedFormat, typedFormat } from '@millrace/core';
import type { avroOptions } from './options.js';
import { avroFormatFactory } from './table.js';

export { types } from '@millrace/core';

export type AvroFormatOptions = Omit<FormatOptions<typeof avroOptions>, 'codec'>;

/** Flink's `avro` format over plain objects, as a connector's `serialize` or `deserialize`. */
export function avroFormat<T extends RowType>(rowType: T, options?: AvroFormatOptions): TypedFormat<T> {
  return typedFormat(avroFormatFactory, rowType, options);
}
