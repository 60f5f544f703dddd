import { type DataType, types, type Value } from '@millrace/core';
import { formatDecimal, formatDouble, formatTimestamp } from '@millrace/core/values';
import { nth } from '../expression.js';
import { familyOf, isFloating, isInteger, partsOf } from '../types/families.js';
import type { Temporal } from '../values/calendar.js';
import { asBuffer } from '../values/strings.js';
import { type Json, JsonNumber } from './document.js';

export type JsonConverter = (value: Value) => Json;

/** How JSON_OBJECT and its like write a SQL value. Undefined for a type that Flink does not let them write. */
export function jsonConverter(type: DataType): JsonConverter | undefined {
  const convert = partsOf(type).length > 0 ? compositeConverter(type) : scalarConverter(type);
  return convert && ((value) => (value === null ? null : convert(value)));
}

function scalarConverter(type: DataType): JsonConverter | undefined {
  if (isInteger(type)) return (value) => new JsonNumber(String(value));
  if (isFloating(type))
    return (value) =>
      Number.isFinite(value) ? new JsonNumber(formatDouble(value as number)) : String(value);
  if (type.kind === 'DECIMAL') return (value) => new JsonNumber(formatDecimal(value as bigint, type.scale));
  switch (familyOf(type)) {
    case 'null':
    case 'boolean':
    case 'string':
      return (value) => value as Json;
    case 'bytes':
      return (value) => asBuffer(value as Uint8Array).toString('base64');
    case 'timestamp': {
      const suffix = type.kind === 'TIMESTAMP_LTZ' ? 'Z' : '';
      return (value) => formatTimestamp(value as Temporal, 9, 'T').replace(/\.?0*$/, '') + suffix;
    }
    default:
      return undefined;
  }
}

function compositeConverter(type: DataType): JsonConverter | undefined {
  const partTypes = type.kind === 'MULTISET' ? [type.element, types.int] : partsOf(type);
  const parts = partTypes.map(jsonConverter);
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (type.kind === 'ARRAY') return (value) => (value as Value[]).map(nth(parts, 0));
  if (type.kind === 'ROW') {
    return (value) =>
      new Map(type.fields.map(({ name }, index) => [name, nth(parts, index)(nth(value as Value[], index))]));
  }
  if (familyOf(nth(partTypes, 0)) !== 'string') return undefined;
  return (value) =>
    new Map(Array.from(value as Map<Value, Value>, ([key, each]) => [String(key), nth(parts, 1)(each)]));
}
