import { readBase64 } from '@millrace/aws-base';
import { ByteWriter } from '@millrace/core';
import { type JsonCursor, QUOTE } from './json-cursor.js';

const ALPHABET = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const PAD = 0x3d;
const ZERO = 0x41;

// Node takes the text as a string. A large one gets pages of its own, which are slow to touch.
const NATIVE_PIECE = 65_536;

/** The twelve bits of two characters, by their bytes read as a little-endian number; or -1. */
const PAIRS = new Int16Array(65_536).fill(-1);
for (const [high, first] of ALPHABET.entries()) {
  for (const [low, second] of ALPHABET.entries()) PAIRS[first | (second << 8)] = (high << 6) | low;
}

/** The 24 bits of four characters. Negative if one of them is not base64. */
function bitsOf(word: number): number {
  return ((PAIRS[word & 0xffff] as number) << 12) | (PAIRS[word >>> 16] as number);
}

/**
 * Decodes the base64 string at the cursor over its own text, from just past its opening quote, and
 * returns where the bytes end. One pass both finds the string's end and decodes it, with no second buffer.
 */
export function decodeInPlace(json: JsonCursor): number {
  const { bytes, words } = json;
  let from = json.at + 1;
  let to = from;
  const lastWord = bytes.length - 4;
  for (; from <= lastWord; from += 4, to += 3) {
    const bits = bitsOf(words.getInt32(from, true));
    if (bits < 0) break;
    // The fourth byte is spare, and lands on text that is already read.
    words.setInt32(to, bits << 8);
  }
  if (bytes[from] === QUOTE) {
    json.at = from + 1;
    return to;
  }
  if (bytes[from + 3] === PAD && bytes[from + 4] === QUOTE) {
    const size = bytes[from + 2] === PAD ? 1 : 2;
    const third = size === 1 ? ZERO : (bytes[from + 2] as number);
    const bits = bitsOf(words.getUint16(from, true) | (third << 16) | (ZERO << 24));
    if (bits >= 0) {
      words.setInt32(to, bits << 8);
      json.at = from + 5;
      return to + size;
    }
  }
  return decodeEscaped(json, from, to);
}

/** As `decodeInPlace`, through Node's native code, which is quicker for some hundred bytes or more. */
export function decodeLongInPlace(json: JsonCursor): number {
  const { bytes } = json;
  let to = json.at + 1;
  const end = bytes.indexOf(QUOTE, to);
  if (end < 0) throw new SyntaxError('A string is cut short');
  for (let from = to; from < end; from += NATIVE_PIECE) {
    const text = bytes.toString('latin1', from, Math.min(from + NATIVE_PIECE, end));
    if (text.includes('\\')) return decodeEscaped(json, from, to);
    const padding = from + text.length < end || bytes[end - 1] !== PAD ? 0 : bytes[end - 2] === PAD ? 2 : 1;
    const size = (text.length / 4) * 3 - padding;
    // Node passes over what is not base64, which then shows as a shortfall.
    if (bytes.write(text, to, 'base64') !== size) throw new SyntaxError('Data is not base64');
    to += size;
  }
  json.at = end + 1;
  return to;
}

/** The rest of a string in which JSON spells some character as an escape. */
function decodeEscaped(json: JsonCursor, from: number, to: number): number {
  const { bytes } = json;
  json.at = from - 1;
  json.skipString();
  const text = Buffer.from(JSON.parse(`"${bytes.toString('utf8', from, json.at)}`) as string);
  const out = new ByteWriter(text.length);
  if (!readBase64(out, text, 0, text.length)) throw new SyntaxError('Data is not base64');
  return to + out.view().copy(bytes, to);
}
