import { type DataType, type Row, type RowKind, type RowType, types, type Value } from '@millrace/core';
import {
  epochDayOf,
  formatClock,
  formatDate,
  formatDecimal,
  formatDouble,
  formatFloat,
  millisOfDay,
  timestampMillis,
  timestampNanoOfSecond,
} from '@millrace/core/values';

type Printer = (value: Value) => string;

/** Prints values as the Java objects that Flink hands to programs print themselves. */
export function javaText(type: DataType): Printer {
  const print = presentText(type);
  return (value) => (value === null ? 'null' : print(value));
}

/** Prints rows as `+I[1, a]`. */
export function rowText({ fields }: RowType): (row: Row, kind?: RowKind) => string {
  const printers = fields.map(({ type }) => javaText(type));
  return (row, kind = '+I') =>
    `${kind}[${printers.map((print, index) => print(row[index] as Value)).join(', ')}]`;
}

/** The fraction comes in groups of three digits, and zero seconds are left out unless `full`. */
function clockText(millis: number, nanoOfSecond: number, full: boolean): string {
  const clock = formatClock(millis);
  if (nanoOfSecond > 0)
    return `${clock}.${String(nanoOfSecond)
      .padStart(9, '0')
      .replace(/(000)+$/, '')}`;
  return full ? clock : clock.replace(/:00$/, '');
}

function presentText(type: DataType): Printer {
  switch (type.kind) {
    case 'FLOAT':
      return (value) => formatFloat(value as number);
    case 'DOUBLE':
      return (value) => formatDouble(value as number);
    case 'DECIMAL':
      return (value) => formatDecimal(value as bigint, type.scale);
    case 'BINARY':
    case 'VARBINARY':
      return (value) => `[${Int8Array.from(value as Uint8Array).join(', ')}]`;
    case 'DATE':
      return (value) => formatDate(value as number);
    case 'TIME':
      return (value) => clockText(value as number, ((value as number) % 1000) * 1e6, false);
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      const zone = type.kind === 'TIMESTAMP_LTZ' ? 'Z' : '';
      return (value) => {
        const millis = timestampMillis(value as number | bigint);
        const clock = clockText(
          millisOfDay(millis),
          timestampNanoOfSecond(value as number | bigint),
          zone !== '',
        );
        return `${formatDate(epochDayOf(millis))}T${clock}${zone}`;
      };
    }
    case 'ARRAY': {
      const element = javaText(type.element);
      return (value) => `[${(value as Value[]).map(element).join(', ')}]`;
    }
    case 'MAP':
      return mapText(javaText(type.key), javaText(type.value));
    case 'MULTISET':
      return mapText(javaText(type.element), javaText(types.int));
    case 'ROW': {
      const print = rowText(type);
      return (value) => print(value as Row);
    }
    default:
      return String;
  }
}

function mapText(printKey: Printer, printValue: Printer): Printer {
  return (map) =>
    `{${Array.from(map as Map<Value, Value>, ([key, value]) => `${printKey(key)}=${printValue(value)}`).join(', ')}}`;
}
