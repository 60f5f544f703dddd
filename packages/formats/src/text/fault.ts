/**
 * - `syntax`: the text is malformed, so the end of the record is unknown.
 * - `value`: well-formed text that is no value of its type.
 * - `overflow`: a DECIMAL with too many digits, which Flink reads as NULL.
 * - `ambiguous`: the user has to say what is meant, so `ignore-parse-errors` does not cover it.
 */
export type FaultKind = 'syntax' | 'value' | 'overflow' | 'ambiguous';

/**
 * What is wrong with a record, on its way up to a `Report`. It is no Error, because a stream may
 * hold millions of bad records to skip, and stack traces are slow.
 */
export class Fault {
  readonly kind: FaultKind;
  /** Whole sentences, the first in lower case. Never quotes the input. */
  reason: string;
  /** The offset in the buffer, once a reader that knows it has seen the fault. */
  at: number | undefined;
  /** The field, and the fields within it. */
  readonly path: string[] = [];

  constructor(kind: FaultKind, reason: string, at?: number) {
    this.kind = kind;
    this.reason = reason;
    this.at = at;
  }
}

/** Narrows what was caught. Anything else is a bug, and goes on. */
export function asFault(thrown: unknown): Fault {
  if (thrown instanceof Fault) return thrown;
  throw thrown;
}

export function missingValue(): Fault {
  return new Fault('value', 'the value is missing or null, but its type is NOT NULL.');
}
