import { hash } from 'node:crypto';

/** The longest input that fits one block beside its padding. */
const ONE_BLOCK = 55;
const SINES = Int32Array.from({ length: 64 }, (_, step) =>
  Math.floor(Math.abs(Math.sin(step + 1)) * 2 ** 32),
);
const SHIFTS = Uint8Array.of(7, 12, 17, 22, 5, 9, 14, 20, 4, 11, 16, 23, 6, 10, 15, 21);
const words = new Int32Array(16);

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
  // The last three steps do not change the first word of the digest.
  for (let step = 0; step < 61; step++) {
    let sum: number;
    if (step < 16) sum = ((b & c) | (~b & d)) + (words[step] as number);
    else if (step < 32) sum = ((d & b) | (~d & c)) + (words[(5 * step + 1) & 15] as number);
    else if (step < 48) sum = (b ^ c ^ d) + (words[(3 * step + 5) & 15] as number);
    else sum = (c ^ (b | ~d)) + (words[(7 * step) & 15] as number);
    sum = (sum + a + (SINES[step] as number)) | 0;
    const shift = SHIFTS[((step >> 4) << 2) | (step & 3)] as number;
    a = d;
    d = c;
    c = b;
    b = (b + ((sum << shift) | (sum >>> (32 - shift)))) | 0;
  }
  const first = (b + 0x67452301) | 0;
  return (first << 24) | ((first & 0xff00) << 8) | ((first >>> 8) & 0xff00) | (first >>> 24);
}
