import type { Long } from '@millrace/core';
import { toLong } from '@millrace/core/values';
import type { IntegerKind } from '../types/families.js';

export const INTEGER_BITS: Record<IntegerKind, number> = { TINYINT: 8, SMALLINT: 16, INT: 32, BIGINT: 64 };

/** Keeps the low bits of a whole number, as Java's integer types do. */
export function wrapInteger(value: Long, kind: IntegerKind): Long {
  const bits = INTEGER_BITS[kind];
  if (typeof value === 'bigint') return toLong(BigInt.asIntN(bits, value));
  return bits === 64 ? value : (value << (32 - bits)) >> (32 - bits);
}

// Each BIGINT operation is tried on numbers, and done again on bigints only when that would lose digits.
// Adding zero turns -0 into 0.

export function addLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a + b)) return a + b;
  return wrapInteger(BigInt(a) + BigInt(b), 'BIGINT');
}

export function subtractLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a - b)) return a - b;
  return wrapInteger(BigInt(a) - BigInt(b), 'BIGINT');
}

export function multiplyLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number' && Number.isSafeInteger(a * b)) return a * b + 0;
  return wrapInteger(BigInt(a) * BigInt(b), 'BIGINT');
}

export function divideLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') return Math.trunc(a / b) + 0;
  return wrapInteger(BigInt(a) / BigInt(b), 'BIGINT');
}

export function remainderOfLongs(a: Long, b: Long): Long {
  if (typeof a === 'number' && typeof b === 'number') return (a % b) + 0;
  return toLong(BigInt(a) % BigInt(b));
}
