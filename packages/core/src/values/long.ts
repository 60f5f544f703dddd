import type { Long } from '../types/index.js';

const MAX_SAFE = BigInt(Number.MAX_SAFE_INTEGER);

/** The one form of a BIGINT value. The caller checks or wraps the 64-bit range. */
export function toLong(value: bigint): Long {
  return value >= -MAX_SAFE && value <= MAX_SAFE ? Number(value) : value;
}
