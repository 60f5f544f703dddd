import type { DataType } from '@millrace/core';
import {
  epochDayOf,
  formatClock,
  formatDate,
  formatDecimal,
  formatDouble,
  formatFloat,
  formatFraction,
  millisOfDay,
  timestampMillis,
  timestampNanoOfSecond,
} from '@millrace/core/values';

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

/** The text that Flink's connector gives a scalar, as a value or as the key of a map. Undefined for other types. */
export function scalarText(type: DataType): ((value: never) => string) | undefined {
  switch (type.kind) {
    case 'ARRAY':
    case 'MAP':
    case 'MULTISET':
    case 'ROW':
      return undefined;
    case 'BINARY':
    case 'VARBINARY':
      return (value: Uint8Array) => Buffer.from(value).toString('base64');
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
