import type { DataType, Long, Value } from '@millrace/core';
import {
  daysInMonth,
  fractionToNanos,
  MILLIS_PER_DAY,
  millisOfDay,
  parseDecimal,
  type TimeZone,
  toEpochDay,
  toLong,
  toTimestamp,
} from '@millrace/core/values';
import type { Session } from '../expression.js';
import { type IntegerKind, isInteger } from '../types/families.js';
import { millisWriter, type Temporal, zoneFor } from '../values/calendar.js';
import { wrapInteger } from '../values/integers.js';

/** Gives undefined for text that is not of the type. */
type Parser = (text: string) => Value | undefined;

const BOOLEANS = new Map([
  ...['true', 't', 'yes', 'y', '1'].map((word) => [word, true] as const),
  ...['false', 'f', 'no', 'n', '0'].map((word) => [word, false] as const),
]);
const INTEGER = /^ *([+-]?)(?=[\d.])(\d*)(?:\.\d*)? *$/;
const FLOATING = /^(?:([+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?)[fFdD]?|[+-]?(?:NaN|Infinity))$/;
const DATE = /^ *(\d{1,9})(?:-(\d{1,9})(?:-(\d{1,9}))?)?(?: |$)/;
const TIME = /^ *(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d+))?)?)?(?:([+-])(\d\d?)(?::(\d\d))?)? *$/;
const TIMESTAMP = /^(\d{4})-(\d\d?)-(\d\d?)(?: (\d\d?):(\d\d?):(\d\d?)(?:\.(\d{0,9}))?)?$/;

/** Reads text as CAST does. Undefined for a type that text cannot be cast to. */
export function stringParser(type: DataType, session: Session): Parser | undefined {
  if (isInteger(type)) return (text) => parseInteger(text, type.kind);
  switch (type.kind) {
    case 'BOOLEAN':
      return (text) => BOOLEANS.get(text.toLowerCase());
    case 'DOUBLE':
      return parseDouble;
    case 'FLOAT':
      return (text) => {
        const value = parseDouble(text);
        return value === undefined ? undefined : Math.fround(value);
      };
    case 'DECIMAL':
      return (text) => parseDecimal(text.trim(), type.precision, type.scale) ?? undefined;
    case 'DATE':
      return parseDate;
    case 'TIME': {
      const write = millisWriter(type);
      return (text) => {
        const millis = parseTime(text);
        return millis === undefined ? undefined : write(millis, 0);
      };
    }
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      const zone = zoneFor(type, session);
      return (text) => parseTimestamp(text, type.precision, zone);
    }
    default:
      return undefined;
  }
}

/** A fraction is allowed, and dropped. */
function parseInteger(text: string, kind: IntegerKind): Long | undefined {
  const match = INTEGER.exec(text);
  if (!match) return undefined;
  const whole = `${match[1]}0${match[2]}`;
  const approximate = Number(whole) + 0;
  if (Math.abs(approximate) > 2 ** 63) return undefined;
  const value = Number.isSafeInteger(approximate) ? approximate : toLong(BigInt(whole));
  return wrapInteger(value, kind) === value ? value : undefined;
}

function parseDouble(text: string): number | undefined {
  const match = FLOATING.exec(text.trim());
  return match ? Number(match[1] ?? match[0]) : undefined;
}

/** The month and day may be left out. Anything after a space is ignored. */
export function parseDate(text: string): number | undefined {
  const match = DATE.exec(text);
  if (!match) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[2] ?? 1), Number(match[3] ?? 1)];
  const valid = year <= 9999 && month >= 1 && month <= 12 && day >= 1 && day <= daysInMonth(year, month);
  return valid ? toEpochDay(year, month, day) : undefined;
}

/** As in Flink, an offset is added to the time. */
function parseTime(text: string): number | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const part = (index: number): number => Number(match[index] ?? 0);
  if (part(1) > 23 || part(2) > 59 || part(3) > 59) return undefined;
  const offset = (match[5] === '-' ? -1 : 1) * (part(6) * 60 + part(7));
  const fraction = Math.min(Math.round(fractionToNanos(match[4] ?? '') / 1e6), 999);
  return millisOfDay(((part(1) * 60 + part(2) + offset) * 60 + part(3)) * 1000 + fraction);
}

/** As in Flink, 31 April is 30 April, and 24:00:00 is the next midnight. */
export function parseTimestamp(text: string, precision: number, zone: TimeZone): Temporal | undefined {
  const match = TIMESTAMP.exec(text);
  if (!match) return undefined;
  const part = (index: number): number => Number(match[index] ?? 0);
  const [year, month, day] = [part(1), part(2), part(3)];
  const nanos = fractionToNanos(match[7] ?? '');
  const time = ((part(4) * 60 + part(5)) * 60 + part(6)) * 1000;
  if (year < 1 || month < 1 || month > 12 || day < 1 || day > 31) return undefined;
  if (part(5) > 59 || part(6) > 59 || time + nanos / 1e6 > MILLIS_PER_DAY) return undefined;
  const local = toEpochDay(year, month, Math.min(day, daysInMonth(year, month))) * MILLIS_PER_DAY + time;
  return toTimestamp(zone.toInstant(local) / 1000, nanos, precision);
}
