import { type DataType, typeName } from '@millrace/core';
import { parseDecimal, powerOfTen } from '@millrace/core/values';
import { badFieldOption, type FieldOptions } from './field-options.js';

const BITS: Readonly<Record<string, bigint>> = { TINYINT: 8n, SMALLINT: 16n, INT: 32n };

export interface Range {
  readonly min: bigint;
  readonly max: bigint;
}

/** The values of an exact type. Those of a DECIMAL are unscaled. */
export function fullRange(type: DataType): Range {
  if (type.kind === 'DECIMAL') {
    const max = powerOfTen(type.precision) - 1n;
    return { min: -max, max };
  }
  const limit = 1n << ((BITS[type.kind] ?? 64n) - 1n);
  return { min: -limit, max: limit - 1n };
}

/** An option that holds a value of an exact type. */
export function exactOption(
  options: FieldOptions,
  path: string,
  name: string,
  type: DataType,
): bigint | undefined {
  const text = options.text(path, name)?.trim();
  if (text === undefined) return undefined;
  const isDecimal = type.kind === 'DECIMAL';
  const value =
    isDecimal || /^[+-]?\d+$/.test(text) ? parseDecimal(text, 38, isDecimal ? type.scale : 0) : undefined;
  const { min, max } = fullRange(type);
  if (typeof value === 'bigint' && value >= min && value <= max) return value;
  throw badFieldOption(path, name, `must be a number that fits ${typeName({ ...type, nullable: true })}`);
}

/** A number from 0 to below `count`. */
export const randomBelow = (count: number): number => Math.floor(Math.random() * count);

/** Draws evenly from a range, ends included. */
export function randomIn({ min, max }: Range): () => bigint {
  const size = max - min + 1n;
  // A word more than the range needs makes the bias of the remainder vanish.
  const words = Math.ceil(size.toString(2).length / 32) + 1;
  return () => {
    let bits = 0n;
    for (let word = 0; word < words; word++) bits = (bits << 32n) | BigInt(randomBelow(2 ** 32));
    return min + (bits % size);
  };
}
