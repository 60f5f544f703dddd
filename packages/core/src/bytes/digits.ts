import type { ByteWriter } from './byte-writer.js';

const BILLION = 1e9;

/** Writes a number below 2^31 as exactly `width` digits, padded with zeros. */
export function writeDigits(out: ByteWriter, value: number, width: number): void {
  const buffer = out.reserve(width);
  const start = out.length;
  let rest = value | 0;
  for (let at = start + width - 1; at >= start; at--) {
    const tens = (rest / 10) | 0;
    buffer[at] = 0x30 + rest - tens * 10;
    rest = tens;
  }
  out.length = start + width;
}

function digitCount(value: number): number {
  if (value < 1e4) return value < 100 ? (value < 10 ? 1 : 2) : value < 1e3 ? 3 : 4;
  if (value < 1e7) return value < 1e5 ? 5 : value < 1e6 ? 6 : 7;
  return value < 1e8 ? 8 : 9;
}

/** Writes a safe integer or a bigint in decimal. */
export function writeInteger(out: ByteWriter, value: number | bigint): void {
  if (typeof value !== 'number') {
    out.text(value.toString());
    return;
  }
  if (value < 0) out.byte(0x2d);
  const size = Math.abs(value);
  if (size < BILLION) {
    writeDigits(out, size, digitCount(size));
    return;
  }
  const high = Math.floor(size / BILLION);
  writeDigits(out, high, digitCount(high));
  writeDigits(out, size - high * BILLION, 9);
}
