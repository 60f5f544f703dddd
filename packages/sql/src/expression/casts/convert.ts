import type { DataType, Long, Value } from '@millrace/core';
import { inFlinkOrder, parseDecimal, powerOfTen, toLong } from '@millrace/core/values';
import { nth, type Session } from '../expression.js';
import {
  digitsOf,
  familyOf,
  type IntegerKind,
  isFloating,
  isInteger,
  isInterval,
  isTemporal,
  lengthOf,
  partsOf,
  precisionOf,
} from '../types/families.js';
import { millisReader, millisWriter, type Temporal, UTC_SESSION, zoneFor } from '../values/calendar.js';
import { decimalToNumber, fitDecimal, rescale } from '../values/decimals.js';
import { INTEGER_BITS, wrapInteger } from '../values/integers.js';
import { bytesOf, characterCount, sliceCharacters } from '../values/strings.js';
import { stringParser } from './from-string.js';
import { stringifier } from './to-string.js';

/** Casts a value that is not NULL. Gives undefined when the value cannot be cast. */
export type Converter = (value: Value) => Value | undefined;

/** The converter between two types that hold their values alike. */
export const unchanged: Converter = (value) => value;

/** Padding a CHAR or BINARY to more than this would exhaust memory. */
const LONGEST_PADDED = 2 ** 26;

export function canCast(from: DataType, to: DataType): boolean {
  return converter(from, to, UTC_SESSION) !== undefined;
}

/** Undefined where Flink allows no cast between the types. */
export function converter(from: DataType, to: DataType, session: Session): Converter | undefined {
  const [source, target] = [familyOf(from), familyOf(to)];
  if (source === 'null') return unchanged;
  if ((to.kind === 'CHAR' || to.kind === 'BINARY') && to.length > LONGEST_PADDED) return undefined;
  if (target === 'string') return toText(from, to, session);
  if (target === 'bytes') return source === 'string' || source === 'bytes' ? toBytes(from, to) : undefined;
  if (source === 'string') return stringParser(to, session) as Converter | undefined;
  if (source === 'number' && target === 'number') return betweenNumbers(from, to);
  if (source === 'number' && target === 'boolean') return (value) => Number(value) !== 0;
  if (source === 'boolean' && target === 'number') {
    const convert = betweenNumbers({ kind: 'TINYINT', nullable: true }, to);
    return (value) => convert(Number(value));
  }
  if (isTemporal(from) && isTemporal(to)) return betweenTemporals(from, to, session);
  if (isInterval(from) && isInteger(to)) return (value) => wrapInteger(value as number, to.kind);
  if (isInteger(from) && isInterval(to)) return (value) => (typeof value === 'number' ? value : undefined);
  return source === target ? betweenComposites(from, to, session) : undefined;
}

/** Every value of `from` already has a length that `to` allows. */
function keepsLength(from: DataType, to: DataType): boolean {
  if (to.kind === 'CHAR' || to.kind === 'BINARY') return from.kind === to.kind && from.length === to.length;
  return lengthOf(from) <= lengthOf(to);
}

function toText(from: DataType, to: DataType, session: Session): Converter {
  if (familyOf(from) === 'string' && keepsLength(from, to)) return unchanged;
  const stringify = stringifier(from, session);
  const length = lengthOf(to);
  return (value) => {
    const whole = stringify(value);
    const text = whole.length > length ? sliceCharacters(whole, 0, length) : whole;
    return to.kind === 'CHAR' ? text + ' '.repeat(length - characterCount(text)) : text;
  };
}

function toBytes(from: DataType, to: DataType): Converter {
  if (familyOf(from) === 'bytes' && keepsLength(from, to)) return unchanged;
  const length = lengthOf(to);
  return (value) => {
    const bytes = bytesOf(value as string | Uint8Array).subarray(0, length);
    const result = new Uint8Array(to.kind === 'BINARY' ? length : bytes.length);
    result.set(bytes);
    return result;
  };
}

function betweenNumbers(from: DataType, to: DataType): Converter {
  if (isInteger(to)) return toInteger(from, to.kind);
  if (to.kind === 'DECIMAL') {
    const { precision, scale } = to;
    if (isFloating(from)) return (value) => parseDecimal(String(value), precision, scale);
    const source = digitsOf(from);
    if (from.kind === 'DECIMAL' && source.scale === scale && source.precision <= precision) return unchanged;
    return (value) => fitDecimal(rescale(BigInt(value as Long), source.scale, scale), precision);
  }
  if (from.kind === to.kind) return unchanged;
  const round = to.kind === 'FLOAT' ? Math.fround : Number;
  if (from.kind === 'DECIMAL') return (value) => round(decimalToNumber(value as bigint, from.scale));
  return to.kind === 'DOUBLE' && from.kind !== 'BIGINT' ? unchanged : (value) => round(Number(value));
}

function toInteger(from: DataType, kind: IntegerKind): Converter {
  if (from.kind === 'DECIMAL')
    return (value) => wrapInteger((value as bigint) / powerOfTen(from.scale), kind);
  if (isInteger(from)) {
    return INTEGER_BITS[from.kind] <= INTEGER_BITS[kind]
      ? unchanged
      : (value) => wrapInteger(value as Long, kind);
  }
  // Java stops at the ends of `int` or `long`, and only then drops high bits for the smaller types.
  if (kind !== 'BIGINT') {
    return (value) => wrapInteger(Math.max(-(2 ** 31), Math.min(value as number, 2 ** 31 - 1)), kind);
  }
  return (value) => {
    const whole = Math.trunc(value as number) || 0;
    if (Number.isSafeInteger(whole)) return whole;
    return whole >= 2 ** 63 ? 2n ** 63n - 1n : toLong(BigInt(Math.max(whole, -(2 ** 63))));
  };
}

function betweenTemporals(from: DataType, to: DataType, session: Session): Converter | undefined {
  const [before, after] = [precisionOf(from), precisionOf(to)];
  if (from.kind === to.kind && before <= after && before > 3 === after > 3) return unchanged;
  if (from.kind !== to.kind && familyOf(from) !== 'timestamp' && familyOf(to) !== 'timestamp')
    return undefined;
  const [read, write] = [millisReader(from), millisWriter(to)];
  if (from.kind === to.kind) return (value) => write(read(value as Temporal), value as Temporal);
  const [source, target] = [zoneFor(from, session), zoneFor(to, session)];
  return (value) => write(target.toInstant(source.toLocal(read(value as Temporal))), value as Temporal);
}

/** Flink copies a map, and so reorders it, to change the kind of its keys or values, as from INT to BIGINT. */
function rebuildsMap(from: DataType, to: DataType): boolean {
  if (to.kind !== 'MAP') return false;
  const targets = partsOf(to);
  return partsOf(from).some(
    (part, index) => part.kind !== nth(targets, index).kind && familyOf(part) !== 'string',
  );
}

function betweenComposites(from: DataType, to: DataType, session: Session): Converter | undefined {
  const targets = partsOf(to);
  if (partsOf(from).length !== targets.length) return undefined;
  const parts = partsOf(from).map((part, index) => converter(part, nth(targets, index), session));
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (parts.every((part) => part === unchanged) && !rebuildsMap(from, to)) return unchanged;
  if (to.kind === 'ARRAY' || to.kind === 'ROW') return (value) => convertEach(value as Value[], parts);

  const entryParts = [nth(parts, 0), parts[1] ?? unchanged];
  return (value) => {
    const result = new Map<Value, Value>();
    for (const entry of value as Map<Value, Value>) {
      const converted = convertEach(entry, entryParts);
      if (!converted) return undefined;
      result.set(nth(converted, 0), nth(converted, 1));
    }
    return inFlinkOrder(result);
  };
}

/** A row has a converter for each field; an array has one for all its elements. */
function convertEach(values: readonly Value[], parts: readonly Converter[]): Value[] | undefined {
  const converted = values.map((value, index) =>
    value === null ? null : nth(parts, index % parts.length)(value),
  );
  return converted.includes(undefined) ? undefined : (converted as Value[]);
}
