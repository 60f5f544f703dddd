import { type DataType, type Long, readText, typeName } from '@millrace/core';
import { parseDecimal, powerOfTen, toLong } from '@millrace/core/values';
import { DOT, MINUS, trimmedEnd, trimmedStart, ZERO } from '../text/ascii.js';
import { Fault } from '../text/fault.js';
import type { ScalarReader } from './scalar.js';

/** Any run of this many digits is exact in a double. */
export const EXACT_DIGITS = 15;
const POWERS = Array.from({ length: 23 }, (_, exponent) => Number(`1e${exponent}`));

/** Jackson's limit. It keeps a huge number from taking seconds to convert. */
export const MAX_NUMBER_LENGTH = 1000;

const INTEGER = /^[+-]?\d+$/;
const FLOATING = /^(?:([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)[dDfF]?|([+-]?(?:Infinity|NaN)))$/;
const HEX_FLOATING = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)[df]?$/i;

const BITS: Readonly<Record<string, number>> = { TINYINT: 8, SMALLINT: 16, INT: 32, INTERVAL_YEAR_MONTH: 32 };

/** The digits after the point in the last number that `shortNumber` read, or -1 when it had no point. */
let fractionDigits = -1;

/** The digits of a short number such as `-12.50`, as a whole number. NaN for anything else. */
function shortNumber(bytes: Buffer, start: number, end: number): number {
  const first = bytes[start] === MINUS ? start + 1 : start;
  if (first >= end || end - first > EXACT_DIGITS) return Number.NaN;
  let value = 0;
  fractionDigits = -1;
  for (let at = first; at < end; at++) {
    const digit = (bytes[at] as number) - ZERO;
    if (digit >= 0 && digit <= 9) value = value * 10 + digit;
    else if (digit === DOT - ZERO && fractionDigits < 0 && at > first) fractionDigits = end - at - 1;
    else return Number.NaN;
  }
  return first === start ? value : -value;
}

function numberText(bytes: Buffer, start: number, end: number): string {
  if (end - start <= MAX_NUMBER_LENGTH) return readText(bytes, start, end);
  throw new Fault('value', `a number is longer than ${MAX_NUMBER_LENGTH} characters.`);
}

function trimmedText(bytes: Buffer, start: number, end: number): string {
  const first = trimmedStart(bytes, start, end);
  return numberText(bytes, first, trimmedEnd(bytes, first, end));
}

export function notOfType(type: DataType, advice = ''): Fault {
  return new Fault('value', `the value is no ${typeName({ ...type, nullable: true })}.${advice}`);
}

/** An integer type holds the numbers from minus this to just below it. */
export function integerLimit(type: DataType): number {
  return 2 ** ((BITS[type.kind] ?? 64) - 1);
}

/** Passes whole numbers that fit the type. */
export function rangeCheck(type: DataType): (value: Long) => Long {
  const limit = integerLimit(type);
  return (value) => {
    if (value >= -limit && value < limit) return value;
    throw new Fault('value', `the number is out of range for ${type.kind}.`);
  };
}

export function integerReader(type: DataType): ScalarReader {
  const inRange = rangeCheck(type);
  return (bytes, start, end) => {
    const short = shortNumber(bytes, start, end);
    if (!Number.isNaN(short) && fractionDigits < 0) return inRange(short === 0 ? 0 : short);
    const text = trimmedText(bytes, start, end);
    if (!INTEGER.test(text)) throw notOfType(type);
    return inRange(toLong(BigInt(text)));
  };
}

/** Reads a JSON number with a fraction or an exponent as an integer, dropping the fraction. */
export function truncatingReader(type: DataType): ScalarReader {
  const inRange = rangeCheck(type);
  return (bytes, start, end) => {
    const text = numberText(bytes, start, end);
    const rough = Number(text);
    if (Math.abs(rough) <= Number.MAX_SAFE_INTEGER) {
      // The fraction counts towards the range, as it does in Jackson.
      inRange(rough < 0 ? Math.floor(rough) : Math.ceil(rough));
      return Math.trunc(rough) || 0;
    }
    const exact = parseDecimal(text, 38, 18);
    return inRange(typeof exact === 'bigint' ? toLong(exact / powerOfTen(18)) : rough);
  };
}

/** What Java's `Double.parseDouble` reads, or undefined. */
function parseFloating(text: string): number | undefined {
  const plain = FLOATING.exec(text);
  if (plain) return Number(plain[1] ?? plain[2]);
  const [, sign, whole, fraction = '', exponent] = HEX_FLOATING.exec(text) ?? [];
  if (exponent === undefined) return undefined;
  const size = Number.parseInt(whole + fraction, 16) * 2 ** (Number(exponent) - 4 * fraction.length);
  return sign === '-' ? -size : size;
}

export function floatingReader(type: DataType): ScalarReader {
  const readDouble = (bytes: Buffer, start: number, end: number): number => {
    const short = shortNumber(bytes, start, end);
    // Both operands are exact, so the one rounding of the division gives the nearest double.
    if (!Number.isNaN(short)) return fractionDigits > 0 ? short / (POWERS[fractionDigits] as number) : short;
    const value = parseFloating(trimmedText(bytes, start, end));
    if (value === undefined) throw notOfType(type);
    return value;
  };
  return type.kind === 'DOUBLE'
    ? readDouble
    : (bytes, start, end) => Math.fround(readDouble(bytes, start, end));
}

export function decimalReader(type: DataType & { kind: 'DECIMAL' }): ScalarReader {
  const { precision, scale } = type;
  const limit = POWERS[Math.min(precision, EXACT_DIGITS)] as number;
  return (bytes, start, end) => {
    const short = shortNumber(bytes, start, end);
    const unscaled = short * (POWERS[scale - Math.max(fractionDigits, 0)] ?? Number.NaN);
    if (Math.abs(unscaled) < limit) return BigInt(unscaled);
    const value = parseDecimal(numberText(bytes, start, end), precision, scale);
    if (value === undefined) throw notOfType(type);
    if (value !== null) return value;
    const name = `DECIMAL(${precision}, ${scale})`;
    throw new Fault('overflow', `the number has too many digits for ${name}. Declare a greater precision.`);
  };
}
