import { type Field, type Row, skipPlainText, wordsOf } from '@millrace/core';
import { EXACT_DIGITS, integerLimit } from '../scalars/read-number.js';
import type { ScalarReader } from '../scalars/scalar.js';
import { CARRIAGE_RETURN, LINE_FEED, MINUS, SPACE, ZERO } from '../text/ascii.js';
import type { CsvValues, Dialect } from './options.js';

/**
 * Reads the usual row in one pass: ASCII, a field for each column, and no escapes. It leaves every
 * other row to the scanner, so it never has to say what is wrong.
 */
export class QuickRows {
  /** Where the record after the last row starts. */
  next = 0;
  readonly #readers: readonly ScalarReader[];
  /** By column: the bound of an integer type, or 0 for another type. */
  readonly #limits: Float64Array;
  readonly #delimiter: number;
  readonly #quote: number;
  /** The bytes that end a plain field, or that only the scanner can deal with. */
  readonly #stops = new Uint8Array(256).fill(1, 0x80);
  readonly #blank: Row;
  #bytes: Buffer = Buffer.alloc(0);
  #words = wordsOf(this.#bytes);

  private constructor(
    fields: readonly Field[],
    readers: readonly ScalarReader[],
    { delimiter, quote }: Dialect,
  ) {
    this.#readers = readers;
    this.#limits = Float64Array.from(fields, ({ type }) =>
      type.kind.endsWith('INT') ? integerLimit(type) : 0,
    );
    this.#delimiter = delimiter.charCodeAt(0);
    this.#quote = quote?.charCodeAt(0) ?? -1;
    this.#blank = fields.map(() => null);
    for (const byte of [this.#delimiter, LINE_FEED, CARRIAGE_RETURN]) this.#stops[byte] = 1;
  }

  /** Undefined for options under which a row that looks usual may not be. */
  static create(
    fields: readonly Field[],
    readers: readonly ScalarReader[],
    dialect: Dialect,
    options: CsvValues,
  ): QuickRows | undefined {
    const plain =
      !/[\d\x80-\uffff-]/.test(dialect.delimiter + (dialect.quote ?? '')) &&
      !/^-?\d+$/.test(options.nullLiteral ?? '') &&
      dialect.escape === undefined &&
      !options.trimSpaces &&
      !options.allowComments;
    return plain ? new QuickRows(fields, readers, dialect) : undefined;
  }

  /** The row at `start`, or undefined. A field's reader may throw. */
  read(bytes: Buffer, start: number, end: number, last: boolean): Row | undefined {
    if (bytes !== this.#bytes) this.#words = wordsOf(bytes);
    this.#bytes = bytes;
    const words = this.#words;
    const stops = this.#stops;
    const quote = this.#quote;
    const row = this.#blank.slice();
    let at = start;
    for (let column = 0; column < row.length; column++) {
      if (column > 0 && (at >= end || bytes[at++] !== this.#delimiter)) return undefined;
      let from = at;
      const limit = this.#limits[column] as number;
      if (limit > 0) {
        const first = at < end && bytes[at] === MINUS ? ++at : at;
        let value = 0;
        for (; at < end; at++) {
          const digit = (bytes[at] as number) - ZERO;
          if (digit < 0 || digit > 9) break;
          value = value * 10 + digit;
        }
        if (at > first && at - first <= EXACT_DIGITS && value < limit) {
          row[column] = first === from ? value : 0 - value;
          continue;
        }
        at = from;
      }
      const quoted = at < end && bytes[at] === quote;
      if (quoted) {
        from = ++at;
        at = skipPlainText(words, at, end, quote);
        while (at < end && bytes[at] !== quote && (bytes[at] as number) < 0x80) at++;
        if (at >= end || bytes[at] !== quote) return undefined;
      } else {
        at = skipPlainText(words, at, end, this.#delimiter);
        while (at < end && stops[bytes[at] as number] === 0) at++;
      }
      const to = quoted ? at++ : at;
      // A row that starts blank may be an empty one, for which there are rules.
      if (column === 0 && (to === from || (bytes[from] as number) <= SPACE)) return undefined;
      if (at < end && (stops[bytes[at] as number] === 0 || (bytes[at] as number) >= 0x80)) return undefined;
      row[column] = (this.#readers[column] as ScalarReader)(bytes, from, to);
    }
    return this.#passLineEnd(bytes, at, end, last) ? row : undefined;
  }

  #passLineEnd(bytes: Buffer, from: number, end: number, last: boolean): boolean {
    const at = from + 1 < end && bytes[from] === CARRIAGE_RETURN ? from + 1 : from;
    this.next = Math.min(at + 1, end);
    return at < end ? bytes[at] === LINE_FEED : last;
  }
}
