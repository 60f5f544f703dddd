import { hash } from 'node:crypto';

/** The longest input that fits one block beside its padding. */
const ONE_BLOCK = 55;
const SINES = Int32Array.from({ length: 64 }, (_, step) =>
  Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32),
);
const words = new Int32Array(16);

/** One of MD5's 64 steps: `mixed` is the round's function of b, c and d, and `word` picks from the block. */
function advance(a: number, b: number, mixed: number, word: number, step: number, shift: number): number {
  const sum = (a + (words[word & 15] as number) + (SINES[step] as number) + mixed) | 0;
  return (b + ((sum << shift) | (sum >>> (32 - shift)))) | 0;
}

/**
 * The first four bytes of a range's MD5, as a signed big-endian number. A short key is hashed here,
 * because the call into Node's native code costs several times the hash.
 */
export function md5Prefix(bytes: Buffer, start: number, end: number): number {
  const length = end - start;
  if (length > ONE_BLOCK) return hash('md5', bytes.subarray(start, end), 'buffer').readInt32BE(0);
  for (let index = 0; index < 14; index++) words[index] = 0;
  for (let index = 0; index <= length; index++) {
    const byte = index < length ? (bytes[start + index] as number) : 0x80;
    words[index >> 2] = (words[index >> 2] as number) | (byte << ((index & 3) * 8));
  }
  words[14] = length * 8;

  let a = 0x67452301;
  let b = 0xefcdab89 | 0;
  let c = 0x98badcfe | 0;
  let d = 0x10325476;
  for (let step = 0; step < 16; step += 4) {
    a = advance(a, b, (b & c) | (~b & d), step, step, 7);
    d = advance(d, a, (a & b) | (~a & c), step + 1, step + 1, 12);
    c = advance(c, d, (d & a) | (~d & b), step + 2, step + 2, 17);
    b = advance(b, c, (c & d) | (~c & a), step + 3, step + 3, 22);
  }
  for (let step = 16; step < 32; step += 4) {
    a = advance(a, b, (d & b) | (~d & c), 5 * step + 1, step, 5);
    d = advance(d, a, (c & a) | (~c & b), 5 * step + 6, step + 1, 9);
    c = advance(c, d, (b & d) | (~b & a), 5 * step + 11, step + 2, 14);
    b = advance(b, c, (a & c) | (~a & d), 5 * step, step + 3, 20);
  }
  for (let step = 32; step < 48; step += 4) {
    a = advance(a, b, b ^ c ^ d, 3 * step + 5, step, 4);
    d = advance(d, a, a ^ b ^ c, 3 * step + 8, step + 1, 11);
    c = advance(c, d, d ^ a ^ b, 3 * step + 11, step + 2, 16);
    b = advance(b, c, c ^ d ^ a, 3 * step + 14, step + 3, 23);
  }
  for (let step = 48; step < 64; step += 4) {
    a = advance(a, b, c ^ (b | ~d), 7 * step, step, 6);
    d = advance(d, a, b ^ (a | ~c), 7 * step + 7, step + 1, 10);
    c = advance(c, d, a ^ (d | ~b), 7 * step + 14, step + 2, 15);
    b = advance(b, c, d ^ (c | ~a), 7 * step + 21, step + 3, 21);
  }
  const first = (a + 0x67452301) | 0;
  return (first << 24) | ((first & 0xff00) << 8) | ((first >>> 8) & 0xff00) | (first >>> 24);
}
