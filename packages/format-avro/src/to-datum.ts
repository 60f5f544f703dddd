import { type DataType, EncodeError, type Row, type Value } from '@millrace/core';
import { inJavaOrder, timestampMillis, timestampNanoOfSecond } from '@millrace/core/values';
import { entryValueType } from './schema.js';
import { toSignedBytes } from './twos-complement.js';
import { type Datum, fieldKey } from './wire.js';

type Converter = (value: Value) => Datum;

function refusal(field: string, problem: string): EncodeError {
  return new EncodeError(`Cannot write field '${field}' as avro: ${problem}.`);
}

/** Converts values to the data of the schema that is derived from their type. */
export function toDatum(type: DataType, field = ''): Converter {
  const convert = presentConverter(type, field);
  return (value) => {
    if (value !== null) return convert(value);
    if (type.nullable) return null;
    throw refusal(field, 'it is NULL, but its type is NOT NULL');
  };
}

function toMicros(nanos: bigint): bigint {
  const second = Math.floor(timestampMillis(nanos) / 1000);
  return BigInt(second) * 1_000_000n + BigInt(Math.floor(timestampNanoOfSecond(nanos) / 1000));
}

function presentConverter(type: DataType, field: string): Converter {
  switch (type.kind) {
    case 'DECIMAL':
      return (value) => toSignedBytes(value as bigint);
    case 'BINARY':
    case 'VARBINARY':
      return (value) => Buffer.from(value as Uint8Array);
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return (value) => (typeof value === 'bigint' ? toMicros(value) : value);
    case 'ARRAY': {
      const element = toDatum(type.element, field);
      return (value) => (value as Value[]).map((each) => element(each));
    }
    case 'MAP':
    case 'MULTISET': {
      const convert = toDatum(entryValueType(type), field);
      return (map) =>
        Array.from(inJavaOrder(map as Map<Value, Value>), ([key, value]) => {
          if (key === null) throw refusal(field, 'a map has a NULL key');
          return { f0: key, f1: convert(value) };
        });
    }
    case 'ROW': {
      const fields = type.fields.map(({ name, type }, index) => ({
        index,
        key: fieldKey(index),
        convert: toDatum(type, field === '' ? name : `${field}.${name}`),
      }));
      return (row) => {
        const record: Record<string, Datum> = {};
        for (const { index, key, convert } of fields) record[key] = convert((row as Row)[index] as Value);
        return record;
      };
    }
    default:
      return (value) => value;
  }
}
