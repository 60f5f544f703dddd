import { splitNumber } from '../values/decimals.js';

/** A number with all its digits, which `JSON.parse` would round. */
export class JsonNumber {
  readonly #source: string;

  constructor(source: string) {
    this.#source = source;
  }

  /** As Java's `BigDecimal` prints it: `1.50`, `1E+2`, `1E-8`. */
  toString(): string {
    const { sign, digits, scale } = splitNumber(this.#source);
    const exponent = digits.length - 1 - scale;
    const pointed = (text: string, after: number): string =>
      after === 0 ? text : `${text.slice(0, -after)}.${text.slice(-after)}`;
    if (scale >= 0 && exponent >= -6) return sign + pointed(digits.padStart(scale + 1, '0'), scale);
    return `${sign}${pointed(digits, digits.length - 1)}E${exponent < 0 ? '' : '+'}${exponent}`;
  }
}

export type Json = null | boolean | string | JsonNumber | Json[] | Map<string, Json>;

const MAX_DEPTH = 1000;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?(?![\w.+-])/y;
const WORD = /(?:true|false|null)\b/y;

/** Each method gives undefined at the first thing that is not JSON. */
class Reader {
  readonly #text: string;
  #position = 0;

  constructor(text: string) {
    this.#text = text;
  }

  value(depth: number): Json | undefined {
    if (depth > MAX_DEPTH) return undefined;
    if (this.#take('"')) return this.#string();
    if (this.#take('{')) return this.#object(depth);
    if (this.#take('[')) return this.#array(depth);
    const number = this.#match(NUMBER);
    if (number !== undefined) return new JsonNumber(number);
    const word = this.#match(WORD);
    return word === undefined ? undefined : word === 'null' ? null : word === 'true';
  }

  /** Skips white space, and then takes `expected` if it comes next. */
  #take(expected: string): boolean {
    let next = this.#text[this.#position];
    while (next === ' ' || next === '\n' || next === '\r' || next === '\t')
      next = this.#text[++this.#position];
    if (next === expected) this.#position++;
    return next === expected;
  }

  #match(pattern: RegExp): string | undefined {
    const start = this.#position;
    pattern.lastIndex = start;
    if (!pattern.test(this.#text)) return undefined;
    this.#position = pattern.lastIndex;
    return this.#text.slice(start, this.#position);
  }

  #string(): string | undefined {
    const text = this.#text;
    const start = this.#position;
    let end = start;
    let escaped = false;
    for (let code = text.charCodeAt(end); code !== 0x22; code = text.charCodeAt(++end)) {
      // Past the end of the text, the code is NaN.
      if (!(code >= 0x20)) return undefined;
      if (code === 0x5c) {
        escaped = true;
        end++;
      }
    }
    this.#position = end + 1;
    return escaped ? unquote(text.slice(start - 1, end + 1)) : text.slice(start, end);
  }

  #array(depth: number): Json | undefined {
    const elements: Json[] = [];
    if (this.#take(']')) return elements;
    do {
      const element = this.value(depth + 1);
      if (element === undefined) return undefined;
      elements.push(element);
    } while (this.#take(','));
    return this.#take(']') ? elements : undefined;
  }

  #object(depth: number): Json | undefined {
    const members = new Map<string, Json>();
    if (this.#take('}')) return members;
    do {
      const key = this.#take('"') ? this.#string() : undefined;
      const value = key !== undefined && this.#take(':') ? this.value(depth + 1) : undefined;
      if (key === undefined || value === undefined) return undefined;
      members.set(key, value);
    } while (this.#take(','));
    return this.#take('}') ? members : undefined;
  }
}

/** The content of a JSON string literal. Undefined for any other text. */
export function unquote(text: string): string | undefined {
  try {
    return text.startsWith('"') ? (JSON.parse(text) as string) : undefined;
  } catch {
    return undefined;
  }
}

// A query often takes several fields from one column.
let lastText: string | undefined;
let lastDocument: Json | undefined;

/** Undefined for text that is not JSON. As in Flink, whatever follows the first value is ignored. */
export function parseJson(text: string): Json | undefined {
  if (text !== lastText) {
    lastDocument = new Reader(text).value(1);
    lastText = text;
  }
  return lastDocument;
}

/** Writes as Flink does: compact, with the keys of objects sorted. */
export function writeJson(json: Json): string {
  if (typeof json === 'string') {
    return JSON.stringify(json).replace(/\\(?:u(....)|.)/g, (whole, hex?: string) =>
      hex ? `\\u${hex.toUpperCase()}` : whole,
    );
  }
  if (Array.isArray(json)) return `[${json.map(writeJson).join()}]`;
  if (!(json instanceof Map)) return String(json);
  return `{${[...json.keys()]
    .sort()
    .map((key) => `${writeJson(key)}:${writeJson(json.get(key) ?? null)}`)
    .join()}}`;
}
