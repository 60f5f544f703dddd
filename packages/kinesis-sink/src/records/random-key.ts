import { randomFillSync } from 'node:crypto';
import type { ByteWriter } from '@millrace/core';

const LENGTH = 36;
const DASH = 0x2d;
const HEX = Buffer.from('0123456789abcdef');
/** Where each of the 16 bytes goes in the text. */
const PLACES = Uint8Array.of(0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34);

const pool = new Uint8Array(16 * 1024);
let used = pool.length;

/** Appends a version 4 UUID, without making a string of it. */
export function writeRandomKey(out: ByteWriter): void {
  if (used === pool.length) {
    randomFillSync(pool);
    used = 0;
  }
  const from = used;
  used += 16;
  pool[from + 6] = ((pool[from + 6] as number) & 0x0f) | 0x40;
  pool[from + 8] = ((pool[from + 8] as number) & 0x3f) | 0x80;
  const buffer = out.reserve(LENGTH);
  const start = out.length;
  for (let index = 0; index < 16; index++) {
    const byte = pool[from + index] as number;
    const at = start + (PLACES[index] as number);
    buffer[at] = HEX[byte >> 4] as number;
    buffer[at + 1] = HEX[byte & 15] as number;
  }
  buffer[start + 8] = DASH;
  buffer[start + 13] = DASH;
  buffer[start + 18] = DASH;
  buffer[start + 23] = DASH;
  out.length += LENGTH;
}
