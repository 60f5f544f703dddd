import { type DataType, MAX_LENGTH, option, types, type Value } from '@millrace/core';
import { epochDayOf, millisOfDay, systemTimeZone, toLong, toTimestamp } from '@millrace/core/values';
import { badFieldOption, type FieldOptions } from './field-options.js';
import { exactOption, fullRange, randomBelow, randomIn } from './numbers.js';

type Draw = () => Value;
type Sized = DataType & { readonly length: number };

const DEFAULT_STRING_LENGTH = 100;
const DEFAULT_COLLECTION_LENGTH = 3;
const LONGEST = 2 ** 20;
const MAX_FLOAT = 3.4028234663852886e38;

/** Draws random values for the field at `path`. */
export function randomValues(type: DataType, path: string, options: FieldOptions): Draw {
  const draw = presentValues(type, path, options);
  const nullRate = options.read(path, 'null-rate', (base) =>
    option.number({ ...base, default: 0, min: 0, max: 1 }),
  );
  if (nullRate === 0) return draw;
  if (!type.nullable) throw badFieldOption(path, 'null-rate', 'is set for a field that is NOT NULL');
  return () => (Math.random() < nullRate ? null : draw());
}

function presentValues(type: DataType, path: string, options: FieldOptions): Draw {
  const within = (name: string, part: DataType): Draw => randomValues(part, `${path}.${name}`, options);
  const count = (): number => lengthOption(path, options, DEFAULT_COLLECTION_LENGTH, LONGEST);
  const localNow = (): number => systemTimeZone().toLocal(Date.now());
  switch (type.kind) {
    case 'BOOLEAN':
      return () => Math.random() < 0.5;
    case 'CHAR':
    case 'VARCHAR': {
      const bytes = randomBytes(type, path, options);
      return () => hexDigits(bytes());
    }
    case 'BINARY':
    case 'VARBINARY':
      return randomBytes(type, path, options);
    case 'FLOAT':
    case 'DOUBLE':
      return floatingValues(type.kind === 'FLOAT', path, options);
    case 'DATE':
      return () => epochDayOf(localNow());
    case 'TIME': {
      const step = 10 ** Math.max(0, 3 - type.precision);
      return () => Math.floor(millisOfDay(localNow()) / step) * step;
    }
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      const maxPast = options.read(path, 'max-past', (base) => option.duration({ ...base, default: 0 }));
      return () => {
        const millis = Date.now() - randomBelow(maxPast + 1);
        return toTimestamp(Math.floor(millis / 1000), (millisOfDay(millis) % 1000) * 1e6, type.precision);
      };
    }
    case 'ARRAY': {
      const [length, element] = [count(), within('element', type.element)];
      return () => Array.from({ length }, element);
    }
    case 'MULTISET':
      return mapValues(count(), within('element', type.element), () => 1 + randomBelow(10));
    case 'MAP':
      return mapValues(count(), within('key', type.key), within('value', type.value));
    case 'ROW': {
      const fields = type.fields.map((field) => within(field.name, field.type));
      return () => fields.map((draw) => draw());
    }
    case 'NULL':
      return () => null;
    default:
      return exactValues(type, path, options);
  }
}

function lengthOption(path: string, options: FieldOptions, usual: number, max: number): number {
  return options.read(path, 'length', (base) => option.integer({ ...base, default: usual, min: 0, max }));
}

function randomBytes(type: Sized, path: string, options: FieldOptions): () => Uint8Array {
  const varying = type.kind.startsWith('VAR');
  const usual = type.length === MAX_LENGTH ? DEFAULT_STRING_LENGTH : Math.min(type.length, LONGEST);
  const length = varying ? lengthOption(path, options, usual, Math.min(type.length, LONGEST)) : usual;
  const varies = options.read(path, 'var-len', (base) => option.boolean({ ...base, default: false }));
  if (varies && !varying)
    throw badFieldOption(path, 'var-len', `is set for ${type.kind}, whose length is fixed`);
  return () => {
    const bytes = new Uint8Array(varies && length > 0 ? 1 + randomBelow(length) : length);
    for (let index = 0; index < bytes.length; index++) bytes[index] = randomBelow(256);
    return bytes;
  };
}

/** One digit for each byte. */
function hexDigits(bytes: Uint8Array): string {
  return Buffer.from(bytes.subarray(0, Math.ceil(bytes.length / 2)))
    .toString('hex')
    .slice(0, bytes.length);
}

function mapValues(length: number, key: Draw, value: Draw): Draw {
  return () => new Map(Array.from({ length }, () => [key(), value()]));
}

function checkOrder<T extends number | bigint>(path: string, min: T, max: T): void {
  if (min > max) throw badFieldOption(path, 'min', 'is greater than the maximum');
}

function floatingValues(single: boolean, path: string, options: FieldOptions): Draw {
  const limit = single ? MAX_FLOAT : Number.MAX_VALUE;
  const bound = (name: string): number | undefined =>
    options.read(path, name, (base) => option.number({ ...base, min: -limit, max: limit }));
  const max = bound('max') ?? limit;
  const min = bound('min') ?? (max > 0 ? 0 : -limit);
  checkOrder(path, min, max);
  return () => {
    const share = Math.random();
    const value = Math.min(max, Math.max(min, min * (1 - share) + max * share));
    return single ? Math.fround(value) : value;
  };
}

function exactValues(type: DataType, path: string, options: FieldOptions): Draw {
  const exact = type.kind.startsWith('INTERVAL') ? types.int : type;
  const full = fullRange(exact);
  const max = exactOption(options, path, 'max', exact) ?? full.max;
  // As in Flink, a DECIMAL is not negative unless it is asked to be.
  const lowest = type.kind === 'DECIMAL' && max >= 0n ? 0n : full.min;
  const min = exactOption(options, path, 'min', exact) ?? lowest;
  checkOrder(path, min, max);
  const draw = randomIn({ min, max });
  if (type.kind === 'DECIMAL') return draw;
  const [first, last] = [toLong(min), toLong(max)];
  if (typeof first !== 'number' || typeof last !== 'number' || last - first > 2 ** 32)
    return () => toLong(draw());
  return () => first + randomBelow(last - first + 1);
}
