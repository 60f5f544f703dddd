import type { Decoder, Encoder } from '../dataflow/index.js';
import type { OptionSet, OptionValues } from '../options/index.js';
import type { Logger, Metrics } from '../support/index.js';
import type { Row, RowType } from '../types/index.js';

/** Which kinds of row occur: `+I` alone; all but `-U`; or all four. */
export type ChangelogMode = 'append' | 'upsert' | 'retract';

export interface FormatContext<S extends OptionSet = OptionSet> {
  /** The table's physical columns. */
  readonly rowType: RowType;
  readonly options: OptionValues<S>;
  /** For counting what a decoder was told to skip. Absent while planning. */
  readonly metrics?: Metrics;
  readonly logger?: Logger;
  /** By position, the columns that the job reads. A decoder may leave the others null. */
  readonly used?: readonly boolean[];
}

/** Both `create` methods do no I/O and throw a `ValidationError` for a schema or options they cannot serve. */
export interface FormatFactory<S extends OptionSet = OptionSet> {
  readonly kind: 'format';
  readonly identifier: string;
  /** Keys carry the identifier, as in `json.ignore-parse-errors`. */
  readonly options: S;
  /** `append` when unset. */
  readonly changelog?: ChangelogMode;
  /** Each row it adds is a new array, so that the source may append metadata to it. */
  createDecoder?(context: FormatContext<S>): Decoder<Row>;
  createEncoder?(context: FormatContext<S>): Encoder<Row>;
}

/** A table's format, with the table's columns and options already applied. */
export interface TableFormat {
  readonly factory: FormatFactory;
  readonly context: FormatContext;
  readonly changelog: ChangelogMode;
  createDecoder(task?: Pick<FormatContext, 'metrics' | 'logger'>): Decoder<Row>;
  createEncoder(): Encoder<Row>;
}
