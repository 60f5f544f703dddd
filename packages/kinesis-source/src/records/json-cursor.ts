import { type Literal, readText, wordsOf } from '@millrace/core';

export const QUOTE = 0x22;
const COMMA = 0x2c;
const COLON = 0x3a;
export const OPEN_ARRAY = 0x5b;
export const CLOSE_ARRAY = 0x5d;
export const OPEN_OBJECT = 0x7b;
export const CLOSE_OBJECT = 0x7d;
const SPACE = 0x20;
const BACKSLASH = 0x5c;
const POINT = 0x2e;
const ZERO = 0x30;
const EXPONENT = 0x45;
const EXACT_DIGITS = 15;
const POWERS_OF_TEN = [1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9];

/** Walks JSON as bytes, making no value until asked. It throws on text that is cut short or misshapen. */
export class JsonCursor {
  readonly bytes: Buffer;
  readonly words: DataView;
  at = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.words = wordsOf(bytes);
  }

  /** Moves past blanks, and returns the next byte without taking it. */
  peek(): number | undefined {
    let byte = this.bytes[this.at];
    while (byte !== undefined && byte <= SPACE) byte = this.bytes[++this.at];
    return byte;
  }

  take(byte: number): boolean {
    if (this.peek() !== byte) return false;
    this.at++;
    return true;
  }

  expect(byte: number): void {
    if (!this.take(byte)) throw new SyntaxError(`Unexpected text at byte ${this.at}`);
  }

  /** Enters an object or array. False when it is empty. */
  enter(open: number, close: number): boolean {
    this.expect(open);
    return !this.take(close);
  }

  /** Moves on to the next member. False when the object or array has ended. */
  next(close: number): boolean {
    if (this.take(COMMA)) return true;
    this.expect(close);
    return false;
  }

  /** Takes `literal` if exactly that comes next. */
  takeLiteral(literal: Literal): boolean {
    if (!literal.standsAt(this.words, this.at, this.bytes.length)) return false;
    this.at += literal.size;
    return true;
  }

  key(): string {
    const key = this.value();
    this.expect(COLON);
    return String(key);
  }

  value(): unknown {
    const first = this.peek();
    const start = this.at;
    this.skipValue();
    const { bytes, at } = this;
    if (first !== QUOTE)
      return shortNumber(bytes, start, at) ?? JSON.parse(bytes.toString('utf8', start, at));
    const text = readText(bytes, start + 1, at - 1);
    return text.includes('\\') ? JSON.parse(`"${text}"`) : text;
  }

  skipValue(): void {
    const first = this.peek();
    if (first === QUOTE) this.skipString();
    else if (first === OPEN_OBJECT || first === OPEN_ARRAY) this.#skipNested();
    else this.#skipScalar();
  }

  /** Call with the cursor on the opening quote. */
  skipString(): void {
    const { bytes } = this;
    const start = this.at + 1;
    let end = this.#findQuote(start);
    while (bytes[end - 1] === BACKSLASH && isEscaped(bytes, start, end)) end = this.#findQuote(end + 1);
    this.at = end + 1;
  }

  #findQuote(from: number): number {
    const { bytes } = this;
    const stop = bytes.length - 4;
    for (let at = from; at < stop; at += 4) {
      // Quotes become zero bytes; the lowest set bit of `zeros` then marks the first of them.
      const word = this.words.getInt32(at, true) ^ 0x22222222;
      const zeros = (word - 0x01010101) & ~word & 0x80808080;
      if (zeros !== 0) return at + ((31 - Math.clz32(zeros & -zeros)) >> 3);
    }
    const found = bytes.indexOf(QUOTE, Math.max(from, stop));
    if (found < 0) throw new SyntaxError('A string is cut short');
    return found;
  }

  #skipScalar(): void {
    const { bytes } = this;
    let at = this.at;
    for (; at < bytes.length; at++) {
      const byte = bytes[at] as number;
      if (byte === COMMA || byte === CLOSE_OBJECT || byte === CLOSE_ARRAY || byte <= SPACE) break;
    }
    if (at === this.at) throw new SyntaxError(`A value is missing at byte ${at}`);
    this.at = at;
  }

  #skipNested(): void {
    let depth = 0;
    do {
      const byte = this.peek();
      if (byte === undefined) throw new SyntaxError('A value is cut short');
      if (byte === OPEN_OBJECT || byte === OPEN_ARRAY) depth++;
      if (byte === CLOSE_OBJECT || byte === CLOSE_ARRAY) depth--;
      if (byte === QUOTE) this.skipString();
      else this.at++;
    } while (depth > 0);
  }
}

/** Reads a number such as 1441215410.867 or 1.441215410867E9 without making a string. Undefined for any other form. */
function shortNumber(bytes: Buffer, start: number, end: number): number | undefined {
  const hasExponent = bytes[end - 2] === EXPONENT;
  const digitsEnd = hasExponent ? end - 2 : end;
  if (digitsEnd - start > EXACT_DIGITS) return undefined;
  let digits = 0;
  let divisor = 0;
  for (let at = start; at < digitsEnd; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit >= 0 && digit <= 9) {
      digits = digits * 10 + digit;
      divisor *= 10;
    } else if (bytes[at] === POINT) divisor = 1;
    else return undefined;
  }
  // Both operands are exact, so the one rounding gives what JSON.parse would.
  const scale = POWERS_OF_TEN[hasExponent ? (bytes[end - 1] as number) - ZERO : 0];
  if (scale === undefined) return undefined;
  divisor ||= 1;
  return divisor >= scale ? digits / (divisor / scale) : digits * (scale / divisor);
}

function isEscaped(bytes: Buffer, start: number, at: number): boolean {
  let backslashes = 0;
  while (at - backslashes > start && bytes[at - 1 - backslashes] === BACKSLASH) backslashes++;
  return backslashes % 2 === 1;
}
