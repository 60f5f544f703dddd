import type { ByteWriter } from '@millrace/core';

const ALPHABET = Buffer.from('ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/');
const PAD = 0x3d;
const BACKSLASH = 0x5c;

// Above this many bytes, Node's native code repays the call and the string that it needs.
const NATIVE_FROM = 192;

// Node makes the text as a string first. A large one gets pages of its own, which are slow to touch.
const NATIVE_PIECE = 3 * 16_384;

/** The two characters for each twelve bits, as a big-endian number. */
const PAIRS = new Uint16Array(4096);
for (let bits = 0; bits < PAIRS.length; bits++) {
  PAIRS[bits] = ((ALPHABET[bits >> 6] as number) << 8) | (ALPHABET[bits & 63] as number);
}

/** Each character's six bits, or -1. */
const SEXTETS = new Int8Array(256).fill(-1);
for (const [value, character] of ALPHABET.entries()) SEXTETS[character] = value;

function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Appends a range of bytes as padded base64. */
export function writeBase64(out: ByteWriter, source: Uint8Array, start = 0, end = source.length): void {
  const buffer = out.reserve(Math.ceil((end - start) / 3) * 4);
  if (end - start >= NATIVE_FROM) {
    for (let from = start; from < end; from += NATIVE_PIECE) {
      const text = asBuffer(source).toString('base64', from, Math.min(from + NATIVE_PIECE, end));
      out.length += buffer.write(text, out.length, 'latin1');
    }
    return;
  }
  const { words } = out;
  let at = out.length;
  let from = start;
  for (; from + 3 <= end; from += 3, at += 4) {
    const bits =
      ((source[from] as number) << 16) | ((source[from + 1] as number) << 8) | (source[from + 2] as number);
    words.setInt32(at, ((PAIRS[bits >> 12] as number) << 16) | (PAIRS[bits & 0xfff] as number));
  }
  if (from < end) {
    const hasTwo = from + 1 < end;
    const bits = ((source[from] as number) << 16) | (hasTwo ? (source[from + 1] as number) << 8 : 0);
    buffer[at++] = ALPHABET[bits >> 18] as number;
    buffer[at++] = ALPHABET[(bits >> 12) & 63] as number;
    buffer[at++] = hasTwo ? (ALPHABET[(bits >> 6) & 63] as number) : PAD;
    buffer[at++] = PAD;
  }
  out.length = at;
}

/**
 * Appends the bytes that a range of padded base64 stands for. JSON's `\/` is read as a slash.
 * Returns false, and appends nothing, when the range is not base64.
 */
export function readBase64(out: ByteWriter, source: Uint8Array, start: number, end: number): boolean {
  if (decode(out, source, start, end)) return true;
  if (!source.subarray(start, end).includes(BACKSLASH)) return false;
  const plain = Buffer.from(asBuffer(source).toString('latin1', start, end).replaceAll('\\/', '/'), 'latin1');
  return decode(out, plain, 0, plain.length);
}

function sextet(source: Uint8Array, at: number): number {
  return SEXTETS[source[at] as number] as number;
}

function decode(out: ByteWriter, source: Uint8Array, start: number, end: number): boolean {
  if (start === end) return true;
  if ((end - start) % 4 !== 0) return false;
  const padding = source[end - 1] !== PAD ? 0 : source[end - 2] === PAD ? 2 : 1;
  const size = ((end - start) / 4) * 3 - padding;
  const buffer = out.reserve(size + padding);

  if (size >= NATIVE_FROM) {
    // Node passes over what is not base64, which then shows as a shortfall.
    if (buffer.write(asBuffer(source).toString('latin1', start, end), out.length, 'base64') !== size)
      return false;
  } else {
    let at = out.length;
    let seen = 0;
    for (let from = start; from < end; from += 4, at += 3) {
      const padded = from + 4 === end ? padding : 0;
      const bits =
        (sextet(source, from) << 18) |
        (sextet(source, from + 1) << 12) |
        (padded === 2 ? 0 : sextet(source, from + 2) << 6) |
        (padded > 0 ? 0 : sextet(source, from + 3));
      seen |= bits;
      buffer[at] = bits >> 16;
      buffer[at + 1] = bits >> 8;
      buffer[at + 2] = bits;
    }
    if (seen < 0) return false;
  }
  out.length += size;
  return true;
}
