import { EncodeError, OptionError } from '@millrace/core';
import iconv from '#iconv';

/** Stands in decoded text for bytes that were no text. It has no UTF-8 form, so no valid text holds it. */
const DAMAGE = '\uD800';
const LONE_SURROGATE = /\p{Surrogate}/u;
const NEVER_IN_UTF8 = Buffer.of(0xff);

const canonical = (name: string): string => name.toLowerCase().replace(/[^a-z0-9]/g, '');

/** A character set other than UTF-8. */
export class Charset {
  readonly name: string;
  readonly #isUnicode: boolean;

  constructor(name: string) {
    this.name = name;
    this.#isUnicode = /^(utf|ucs)/.test(canonical(name));
  }

  /** The set that an option names, or undefined for UTF-8. */
  static named(key: string, name: string): Charset | undefined {
    if (canonical(name) === 'utf8') return undefined;
    if (iconv().encodingExists(name) && !/^(hex|base64|binary)$/.test(canonical(name)))
      return new Charset(name);
    throw new OptionError(
      key,
      `Option '${key}' is '${name}'. It must name a character set, such as windows-1252.`,
    );
  }

  /** As in Java, UTF-16 and UTF-32 with no stated order are big-endian unless a mark says otherwise. */
  #readAs(bytes: Buffer): string {
    const name = canonical(this.name);
    if (name !== 'utf16' && name !== 'utf32') return name;
    return bytes[0] === 0xff && bytes[1] === 0xfe ? `${name}le` : `${name}be`;
  }

  /** Converts one text, chunk by chunk. Bytes that are no text in this set become invalid UTF-8. */
  transcoder(head: Buffer): (chunk: Buffer, last: boolean) => Buffer {
    const name = this.#readAs(head);
    const decoder = iconv().getDecoder(name, { stripBOM: name !== canonical(this.name) });
    let held = '';
    let size = 0;
    return (chunk, last) => {
      size += chunk.length;
      let text = held + decoder.write(chunk) + (last ? (decoder.end() ?? '') : '');
      held = !last && /[\uD800-\uDBFF]$/.test(text) ? text.slice(-1) : '';
      if (held) text = text.slice(0, -1);
      if (!this.#isUnicode) text = text.replaceAll('\uFFFD', DAMAGE);
      if (last && name.startsWith('utf16') && size % 2 === 1) text += DAMAGE;
      const [first = '', ...rest] = text.split(LONE_SURROGATE);
      return Buffer.concat([
        Buffer.from(first),
        ...rest.flatMap((part) => [NEVER_IN_UTF8, Buffer.from(part)]),
      ]);
    };
  }

  toUtf8(bytes: Buffer): Buffer {
    return this.transcoder(bytes)(bytes, true);
  }

  /** `first` is false for text that continues a file, which takes no second byte-order mark. */
  encode(text: string, first = true): Buffer {
    const name = canonical(this.name);
    const ordered = name === 'utf16' || name === 'utf32' ? `${name}be` : name;
    const bytes = iconv().encode(text, ordered, { addBOM: first && name === 'utf16' && text !== '' });
    if (this.#isUnicode || iconv().decode(bytes, ordered) === text) return bytes;
    throw new EncodeError(`The text has a character that ${this.name} lacks. Write it as UTF-8.`);
  }
}

const MARKS: readonly (readonly [Buffer, string | undefined])[] = [
  [Buffer.of(0xef, 0xbb, 0xbf), undefined],
  [Buffer.of(0xff, 0xfe, 0, 0), 'UTF-32LE'],
  [Buffer.of(0, 0, 0xfe, 0xff), 'UTF-32BE'],
  [Buffer.of(0xff, 0xfe), 'UTF-16LE'],
  [Buffer.of(0xfe, 0xff), 'UTF-16BE'],
];

// Without a mark, wide text shows by where the zeros stand among its first four bytes.
const ZERO_PATTERNS: Readonly<Record<string, string>> = {
  x000: 'UTF-32LE',
  '000x': 'UTF-32BE',
  x0x0: 'UTF-16LE',
  '0x0x': 'UTF-16BE',
};

/** The set that a text's first bytes show, or else the declared one, and the size of its byte-order mark. */
export function detectCharset(
  head: Buffer,
  declared: Charset | undefined,
): { charset: Charset | undefined; markSize: number } {
  for (const [mark, name] of MARKS) {
    if (mark.equals(head.subarray(0, mark.length))) {
      return { charset: name === undefined ? undefined : new Charset(name), markSize: mark.length };
    }
  }
  const name = ZERO_PATTERNS[Array.from(head.subarray(0, 4), (byte) => (byte === 0 ? '0' : 'x')).join('')];
  return { charset: name === undefined ? declared : new Charset(name), markSize: 0 };
}

/** False for nearly all UTF-8, so that the hot path can leave `detectCharset` out. */
export function mayBeMarked(bytes: Buffer, start: number): boolean {
  const first = bytes[start] as number;
  return first === 0 || first >= 0xef || bytes[start + 1] === 0;
}

export function invalidText(format: string): string {
  return `the bytes are not valid text. If they are in a legacy code page, name it, as in '${format}.charset' = 'windows-1252'.`;
}
