import { type Option, type OptionValues, option } from '@millrace/core';
import { type TextOptions, textOptions } from '../text/options.js';
import type { Report } from '../text/report.js';
import type { Reading } from './read-value.js';
import type { Writing } from './write.js';

export type SharedJsonOptions = TextOptions & {
  readonly timestampFormat: Option<'SQL' | 'ISO-8601'>;
  readonly mapNullKeyMode: Option<Writing['mapNullKeyMode']>;
  readonly mapNullKeyLiteral: Option<string>;
  readonly decimalAsPlainNumber: Option<boolean>;
  readonly ignoreNullFields: Option<boolean>;
  readonly caseSensitive: Option<boolean | undefined>;
};

/** The options that json and debezium-json share. */
export function sharedJsonOptions(format: string): SharedJsonOptions {
  return {
    timestampFormat: option.choice({
      key: `${format}.timestamp-format.standard`,
      values: ['SQL', 'ISO-8601'],
      default: 'SQL',
      text: 'What parts the date from the time in a timestamp: a space for SQL, a `T` for ISO-8601.',
    }),
    mapNullKeyMode: option.choice({
      key: `${format}.map-null-key.mode`,
      values: ['FAIL', 'DROP', 'LITERAL'],
      default: 'FAIL',
      text: 'What writing does with a map entry whose key is NULL: fail, leave it out, or use the literal.',
    }),
    mapNullKeyLiteral: option.string({
      key: `${format}.map-null-key.literal`,
      default: 'null',
      text: 'The key that stands for NULL in LITERAL mode.',
    }),
    decimalAsPlainNumber: option.boolean({
      key: `${format}.encode.decimal-as-plain-number`,
      default: false,
      text: 'Writes a DECIMAL with every digit of its scale, as `100.00` instead of `1E+2`.',
    }),
    ignoreNullFields: option.boolean({
      key: `${format}.encode.ignore-null-fields`,
      default: false,
      text: 'Leaves out the key of a field that is NULL.',
    }),
    ...textOptions(format),
    caseSensitive: option.boolean({
      key: `${format}.case-sensitive`,
      beyondFlink: 'results',
      text: "Whether a key must have its column's letter case. Unset, it must, and a key in another case stops a file and draws a warning in a stream.",
    }),
  };
}

type Values = OptionValues<SharedJsonOptions>;

export function readingOf(options: Values, report: Report): Omit<Reading, 'hasDecimals' | 'csv'> {
  const iso = options.timestampFormat === 'ISO-8601';
  return { ...options, format: report.format, report, iso, failOnMissingField: false, tree: false };
}

export function writingOf(options: Values, format: string): Writing {
  const iso = options.timestampFormat === 'ISO-8601';
  return { ...options, format, iso, plainDecimals: options.decimalAsPlainNumber };
}
