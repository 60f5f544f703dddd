import type { ByteWriter } from './byte-writer.js';
import { skipPlainText } from './words.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const HEX = Buffer.from('0123456789ABCDEF');
const LONGEST_ESCAPE = 6;

// From this length on, a native copy beats the loop.
const LONG = 48;

/** The letter after the backslash, for the characters that have a short escape. */
const SHORT_ESCAPES = new Uint8Array(0x80);
for (const [character, letter] of ['""', '\\\\', '\bb', '\tt', '\nn', '\ff', '\rr']) {
  SHORT_ESCAPES[(character as string).charCodeAt(0)] = (letter as string).charCodeAt(0);
}

/** Writes a quoted JSON string with Jackson's escapes: upper-case hex, and surrogates as `\uD83D\uDE00`. */
export function writeJsonString(out: ByteWriter, value: string): void {
  const { length } = value;
  const buffer = out.reserve(length + 2);
  let at = out.length;
  buffer[at++] = QUOTE;
  let index = 0;
  if (length >= LONG && Buffer.byteLength(value) === length) {
    // ASCII is copied whole. The loop takes over where the copy shows that an escape may be due.
    buffer.write(value, at, 'latin1');
    index = skipPlainText(out.words, at, at + length, BACKSLASH) - at;
    at += index;
  }
  for (; index < length; index++) {
    const code = value.charCodeAt(index);
    if (code < 0x20 || code >= 0x80 || code === QUOTE || code === BACKSLASH) {
      out.length = at;
      writeRest(out, value, index);
      return;
    }
    buffer[at++] = code;
  }
  buffer[at++] = QUOTE;
  out.length = at;
}

function writeRest(out: ByteWriter, value: string, from: number): void {
  const buffer = out.reserve((value.length - from) * LONGEST_ESCAPE + 1);
  let at = out.length;
  for (let index = from; index < value.length; index++) {
    const code = value.charCodeAt(index);
    if (code < 0x80 && SHORT_ESCAPES[code] !== 0) {
      buffer[at++] = BACKSLASH;
      buffer[at++] = SHORT_ESCAPES[code] as number;
    } else if (code < 0x20 || (code >= 0xd800 && code <= 0xdfff)) {
      buffer[at++] = BACKSLASH;
      buffer[at++] = 0x75;
      for (let shift = 12; shift >= 0; shift -= 4) buffer[at++] = HEX[(code >> shift) & 0xf] as number;
    } else if (code < 0x80) {
      buffer[at++] = code;
    } else if (code < 0x800) {
      buffer[at++] = 0xc0 | (code >> 6);
      buffer[at++] = 0x80 | (code & 0x3f);
    } else {
      buffer[at++] = 0xe0 | (code >> 12);
      buffer[at++] = 0x80 | ((code >> 6) & 0x3f);
      buffer[at++] = 0x80 | (code & 0x3f);
    }
  }
  buffer[at++] = QUOTE;
  out.length = at;
}
