import { type FormatOptions, type RowType, type TypedFormat, typedFormat } from '@millrace/core';
import { csvFormatFactory } from './csv/factory.js';
import type { csvOptions } from './csv/options.js';
import { debeziumJsonFormatFactory, type debeziumJsonOptions } from './debezium-json.js';
import { jsonFormatFactory, type jsonOptions } from './json/factory.js';
import { rawFormatFactory, type rawOptions } from './raw.js';

export { types } from '@millrace/core';

export type JsonFormatOptions = FormatOptions<typeof jsonOptions>;
export type CsvFormatOptions = Omit<FormatOptions<typeof csvOptions>, 'header' | 'skipLines'>;
export type RawFormatOptions = FormatOptions<typeof rawOptions>;
export type DebeziumJsonFormatOptions = FormatOptions<typeof debeziumJsonOptions>;

/** Flink's `json` format over plain objects, as a connector's `serialize` or `deserialize`. */
export function jsonFormat<T extends RowType>(rowType: T, options?: JsonFormatOptions): TypedFormat<T> {
  return typedFormat(jsonFormatFactory, rowType, options);
}

/** Flink's `csv` format over plain objects. */
export function csvFormat<T extends RowType>(rowType: T, options?: CsvFormatOptions): TypedFormat<T> {
  return typedFormat(csvFormatFactory, rowType, options);
}

/** Flink's `raw` format over objects with one property. */
export function rawFormat<T extends RowType>(rowType: T, options?: RawFormatOptions): TypedFormat<T> {
  return typedFormat(rawFormatFactory, rowType, options);
}

/** Debezium's change events as plain objects. A batch's `kinds` says which are inserts, updates and deletes. */
export function debeziumJsonFormat<T extends RowType>(
  rowType: T,
  options?: DebeziumJsonFormatOptions,
): TypedFormat<T> {
  return typedFormat(debeziumJsonFormatFactory, rowType, options);
}
