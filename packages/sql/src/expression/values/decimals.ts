import type { DataType } from '@millrace/core';
import { formatDecimal, powerOfTen } from '@millrace/core/values';
import { digitsOf } from '../types/families.js';

export const MAX_PRECISION = 38;

const SCIENTIFIC = /^(-?)(\d+)(?:\.(\d+))?(?:[eE]([+-]?\d+))?$/;

/** Divides, rounding half away from zero. */
export function roundedQuotient(dividend: bigint, divisor: bigint): bigint {
  const twice = (dividend * 2n) / divisor;
  return (twice + (twice < 0n ? -1n : 1n)) / 2n;
}

/** An unscaled value at another scale, rounded half away from zero. */
export function rescale(unscaled: bigint, from: number, to: number): bigint {
  if (from === to) return unscaled;
  return to > from ? unscaled * powerOfTen(to - from) : roundedQuotient(unscaled, powerOfTen(from - to));
}

/** NULL for a value with too many digits, as in Flink. */
export function fitDecimal(unscaled: bigint, precision: number): bigint | null {
  return (unscaled < 0n ? -unscaled : unscaled) < powerOfTen(precision) ? unscaled : null;
}

/** `a / b` as a DECIMAL of type `result`. `b` must not be zero. */
export function divideDecimal(
  a: bigint,
  aScale: number,
  b: bigint,
  bScale: number,
  result: DataType,
): bigint | null {
  const { precision, scale } = digitsOf(result);
  return fitDecimal(roundedQuotient(a * powerOfTen(bScale + scale), b * powerOfTen(aScale)), precision);
}

export function decimalToNumber(unscaled: bigint, scale: number): number {
  const approximate = Number(unscaled);
  // One division rounds correctly as long as both sides are exact.
  if (Number.isSafeInteger(approximate) && scale <= 22) return approximate / Number(powerOfTen(scale));
  return Number(formatDecimal(unscaled, scale));
}

/** The digits and scale of a number's text, such as `-1.50e3`. The scale may be negative. */
export function splitNumber(text: string): { sign: string; digits: string; scale: number } {
  const [, sign = '', whole = '', fraction = '', exponent = 0] = SCIENTIFIC.exec(text) ?? [];
  const digits = (whole + fraction).replace(/^0+(?=\d)/, '');
  return { sign: digits === '0' ? '' : sign, digits, scale: fraction.length - Number(exponent) };
}
