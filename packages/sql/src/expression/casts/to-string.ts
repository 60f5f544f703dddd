import { type DataType, types, type Value } from '@millrace/core';
import {
  formatClock,
  formatDate,
  formatDecimal,
  formatDouble,
  formatFloat,
  formatFraction,
  formatTimestamp,
  MILLIS_PER_DAY,
  timestampMillis,
} from '@millrace/core/values';
import { nth, type Session } from '../expression.js';
import { millisWriter, type Temporal } from '../values/calendar.js';
import { asBuffer } from '../values/strings.js';

type Stringifier = (value: Value) => string;

/** The text of a value that is not NULL, as CAST gives it. */
export function stringifier(type: DataType, session: Session): Stringifier {
  const part = (partType: DataType): Stringifier => {
    const stringify = stringifier(partType, session);
    return (value) => (value === null ? 'NULL' : stringify(value));
  };
  switch (type.kind) {
    case 'BOOLEAN':
      return (value) => (value ? 'TRUE' : 'FALSE');
    case 'FLOAT':
      return formatFloat as Stringifier;
    case 'DOUBLE':
      return formatDouble as Stringifier;
    case 'DECIMAL':
      return (value) => formatDecimal(value as bigint, type.scale);
    case 'BINARY':
    case 'VARBINARY':
      return (value) => asBuffer(value as Uint8Array).toString();
    case 'DATE':
      return formatDate as Stringifier;
    case 'TIME':
      return (value) => formatTime(value as number, type.precision);
    case 'TIMESTAMP':
      return (value) => formatTimestamp(value as Temporal, type.precision, ' ');
    case 'TIMESTAMP_LTZ': {
      const { zone } = session;
      const write = millisWriter(type);
      return (value) => {
        const local = write(zone.toLocal(timestampMillis(value as Temporal)), value as Temporal);
        return formatTimestamp(local, type.precision, ' ');
      };
    }
    case 'INTERVAL_YEAR_MONTH':
      return signed((months) => `${Math.floor(months / 12)}-${String(months % 12).padStart(2, '0')}`);
    case 'INTERVAL_DAY_TIME':
      return signed((millis) => {
        const clock = formatClock(millis % MILLIS_PER_DAY) + formatFraction((millis % 1000) * 1e6, 3);
        return `${Math.floor(millis / MILLIS_PER_DAY)} ${clock}`;
      });
    case 'ARRAY': {
      const element = part(type.element);
      return (value) => `[${(value as Value[]).map((each) => element(each)).join(', ')}]`;
    }
    case 'MAP':
      return mapStringifier(part(type.key), part(type.value));
    case 'MULTISET':
      return mapStringifier(part(type.element), part(types.int));
    case 'ROW': {
      const fields = type.fields.map((field) => part(field.type));
      return (value) => `(${fields.map((field, index) => field(nth(value as Value[], index))).join(', ')})`;
    }
    default:
      return String;
  }
}

/** Unlike a timestamp, a time drops trailing zeros, down to one digit. */
function formatTime(millis: number, precision: number): string {
  return formatClock(millis) + formatFraction((millis % 1000) * 1e6, precision).replace(/(?<=\d)0+$/, '');
}

function signed(format: (size: number) => string): Stringifier {
  return (value) => ((value as number) < 0 ? '-' : '+') + format(Math.abs(value as number));
}

function mapStringifier(key: Stringifier, value: Stringifier): Stringifier {
  return (map) =>
    `{${Array.from(map as Map<Value, Value>, (entry) => `${key(entry[0])}=${value(entry[1])}`).join(', ')}}`;
}
