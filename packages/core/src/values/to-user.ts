import type { DataType, UserValue, Value } from '../types/index.js';
import { formatDecimal } from './decimal.js';
import { formatClock, formatDate, formatFraction, formatTimestamp } from './temporal.js';

type Converter = (value: Value) => UserValue;

const unchanged: Converter = (value) => value as UserValue;

/** Compiles the conversion from a SQL value to the form that programs see. `UserValue` lists the forms. */
export function toUserValue(type: DataType): Converter {
  const convert = presentConverter(type);
  return convert === unchanged ? convert : (value) => (value === null ? null : convert(value));
}

function presentConverter(type: DataType): Converter {
  switch (type.kind) {
    case 'BIGINT':
      return (value) => BigInt(value as number | bigint);
    case 'DECIMAL':
      return (value) => formatDecimal(value as bigint, type.scale);
    case 'DATE':
      return (value) => formatDate(value as number);
    case 'TIME':
      return (value) =>
        formatClock(value as number) + formatFraction(((value as number) % 1000) * 1e6, type.precision);
    case 'TIMESTAMP':
      return (value) => formatTimestamp(value as number | bigint, type.precision, 'T');
    case 'TIMESTAMP_LTZ':
      return (value) => `${formatTimestamp(value as number | bigint, type.precision, 'T')}Z`;
    // Bytes and collections are copied, so that a program cannot change a value that a job still holds.
    case 'BINARY':
    case 'VARBINARY':
      return (value) => new Uint8Array(value as Uint8Array);
    case 'ARRAY': {
      const element = toUserValue(type.element);
      return (value) => (value as Value[]).map(element);
    }
    case 'MAP':
      return mapConverter(toUserValue(type.key), toUserValue(type.value));
    case 'MULTISET':
      return mapConverter(toUserValue(type.element), unchanged);
    case 'ROW': {
      const fields = type.fields.map(({ name, type }) => ({ name, convert: toUserValue(type) }));
      // Every key is already the template's own, so assigning to `__proto__` sets a field.
      const template = Object.fromEntries<UserValue>(fields.map(({ name }) => [name, null]));
      return (value) => {
        const object = { ...template };
        let index = 0;
        for (const { name, convert } of fields) object[name] = convert((value as Value[])[index++] ?? null);
        return object;
      };
    }
    default:
      return unchanged;
  }
}

function mapConverter(convertKey: Converter, convertValue: Converter): Converter {
  return (map) => {
    const result = new Map<UserValue, UserValue>();
    for (const [key, value] of map as Map<Value, Value>) result.set(convertKey(key), convertValue(value));
    return result;
  };
}
