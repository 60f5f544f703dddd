import type { DataType, Value } from '@millrace/core';
import { nth } from '../expression.js';
import { familyOf, isFloating, partsOf } from '../types/families.js';
import { asBuffer } from './strings.js';

type Comparator = (a: Value, b: Value) => number;
type Key = string | number | bigint | boolean | null;

function comparePrimitives(a: Value, b: Value): number {
  return (a as number) < (b as number) ? -1 : (a as number) > (b as number) ? 1 : 0;
}

/** NaN sorts last, as in Java. */
function compareFloating(a: Value, b: Value): number {
  return comparePrimitives(a, b) || Number(Number.isNaN(a)) - Number(Number.isNaN(b));
}

/** Orders values that are not NULL. Undefined for a type with no order. */
export function comparator(type: DataType): Comparator | undefined {
  switch (familyOf(type)) {
    case 'bytes':
      return Buffer.compare as Comparator;
    case 'map':
    case 'multiset':
      return undefined;
    case 'array':
    case 'row': {
      const parts = partsOf(type).map(comparator);
      return parts.every((part) => part !== undefined) ? (listComparator(parts) as Comparator) : undefined;
    }
    default:
      return isFloating(type) ? compareFloating : comparePrimitives;
  }
}

function listComparator(parts: readonly Comparator[]): (a: Value[], b: Value[]) => number {
  return (a, b) => {
    for (let index = 0; index < a.length && index < b.length; index++) {
      const [x, y] = [nth(a, index), nth(b, index)];
      const order =
        x === null || y === null
          ? Number(y === null) - Number(x === null)
          : nth(parts, index % parts.length)(x, y);
      if (order !== 0) return order;
    }
    return a.length - b.length;
  };
}

/** Values of this type are equal exactly when `===` says so. */
export function isPrimitive(type: DataType): boolean {
  return !['bytes', 'array', 'map', 'multiset', 'row'].includes(familyOf(type));
}

/** Gives equal values of a type the same key for a `Map` or a `Set`. */
export function keyOf(type: DataType): (value: Value) => Key {
  return isPrimitive(type) ? (value) => value as Key : (value) => (value === null ? null : keyText(value));
}

function keyText(value: Value): string {
  if (typeof value === 'string') return JSON.stringify(value);
  if (value instanceof Uint8Array) return `'${asBuffer(value).toString('base64')}'`;
  if (value instanceof Map) return `{${[...value].map(keyText).sort().join()}}`;
  return Array.isArray(value) ? `[${value.map(keyText).join()}]` : String(value);
}

/** Whether two values of a type are the same. NULL is the same as NULL. */
export function equality(type: DataType): (a: Value, b: Value) => boolean {
  if (isPrimitive(type)) return (a, b) => a === b;
  const key = keyOf(type);
  return (a, b) => key(a) === key(b);
}

/** A MAP in which the last of several equal keys wins, whatever the type of the keys. */
export function mapBuilder(keyType: DataType): (entries: (readonly [Value, Value])[]) => Map<Value, Value> {
  if (isPrimitive(keyType)) return (entries) => new Map(entries);
  const key = keyOf(keyType);
  return (entries) => new Map(new Map(entries.map((entry) => [key(entry[0]), entry])).values());
}
