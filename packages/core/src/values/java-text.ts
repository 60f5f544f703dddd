import type { DataType } from '../types/index.js';
import { formatDecimal } from './decimal.js';
import { formatDouble, formatFloat } from './floating.js';
import {
  epochDayOf,
  formatClock,
  formatDate,
  formatFraction,
  millisOfDay,
  timestampMillis,
  timestampNanoOfSecond,
} from './temporal.js';

/** Java's ISO form: a fraction of 0, 3, 6 or 9 digits, and no seconds on the minute unless asked for. */
function isoTime(millis: number, nanos: number, alwaysSeconds: boolean): string {
  const clock = formatClock(millis);
  if (nanos === 0) return alwaysSeconds || millis % 60_000 !== 0 ? clock : clock.slice(0, 'HH:mm'.length);
  return clock + formatFraction(nanos, nanos % 1e6 === 0 ? 3 : nanos % 1e3 === 0 ? 6 : 9);
}

function isoTimestamp(value: number | bigint, alwaysSeconds: boolean): string {
  const millis = timestampMillis(value);
  return `${formatDate(epochDayOf(millis))}T${isoTime(millisOfDay(millis), timestampNanoOfSecond(value), alwaysSeconds)}`;
}

/** Prints a boolean, number, string, date or time as its Java object prints itself. */
export function javaScalarText(type: DataType): (value: never) => string {
  switch (type.kind) {
    case 'FLOAT':
      return formatFloat;
    case 'DOUBLE':
      return formatDouble;
    case 'DECIMAL':
      return (value: bigint) => formatDecimal(value, type.scale);
    case 'DATE':
      return formatDate;
    case 'TIME':
      return (value: number) => isoTime(value, (value % 1000) * 1e6, false);
    case 'TIMESTAMP':
      return (value: number | bigint) => isoTimestamp(value, false);
    case 'TIMESTAMP_LTZ':
      return (value: number | bigint) => `${isoTimestamp(value, true)}Z`;
    default:
      return String;
  }
}
