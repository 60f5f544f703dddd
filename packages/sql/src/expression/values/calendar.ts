import type { DataType } from '@millrace/core';
import {
  daysInMonth,
  epochDayOf,
  fromEpochDay,
  MILLIS_PER_DAY,
  millisOfDay,
  type TimeZone,
  timestampMillis,
  timestampNanoOfSecond,
  toEpochDay,
  toTimestamp,
  UTC,
} from '@millrace/core/values';

import type { Session } from '../expression.js';

/** A DATE, TIME or timestamp value. */
export type Temporal = number | bigint;

export const UTC_SESSION: Session = { zone: UTC };

export const UNIT_MILLIS: Readonly<Record<string, number>> = {
  MILLISECOND: 1,
  SECOND: 1000,
  MINUTE: 60_000,
  HOUR: 3_600_000,
  DAY: MILLIS_PER_DAY,
  WEEK: 7 * MILLIS_PER_DAY,
};

export const UNIT_MONTHS: Readonly<Record<string, number>> = {
  MONTH: 1,
  QUARTER: 3,
  YEAR: 12,
  DECADE: 120,
  CENTURY: 1200,
  MILLENNIUM: 12_000,
};

/** The zone in which a value of this type is read: the session's for an instant, and none for the rest. */
export function zoneFor(type: DataType, session: Session): TimeZone {
  return type.kind === 'TIMESTAMP_LTZ' ? session.zone : UTC;
}

/** Reads any temporal value as epoch milliseconds, with no regard to zones. */
export function millisReader(type: DataType): (value: Temporal) => number {
  return type.kind === 'DATE' ? (day) => (day as number) * MILLIS_PER_DAY : timestampMillis;
}

/** Makes a value of a temporal type from epoch milliseconds, and the finer digits of `source`. */
export function millisWriter(type: DataType): (millis: number, source: Temporal) => Temporal {
  if (!('precision' in type)) return epochDayOf;
  const { precision } = type;
  if (type.kind === 'TIME') {
    return (millis) => millisOfDay(millis) - (millisOfDay(millis) % 10 ** Math.max(0, 3 - precision));
  }
  if (precision === 3) return (millis) => millis;
  return (millis, source) => {
    const second = Math.floor(millis / 1000);
    return toTimestamp(
      second,
      (millis - second * 1000) * 1e6 + (timestampNanoOfSecond(source) % 1e6),
      precision,
    );
  };
}

/** Months since the start of year 0. */
export function monthNumber(millis: number): number {
  const { year, month } = fromEpochDay(epochDayOf(millis));
  return year * 12 + month - 1;
}

/** The start of a day of a month, or of the month's last day if it has no such day. */
export function dayOfMonthNumber(number: number, day: number): number {
  const year = Math.floor(number / 12);
  const month = number - year * 12 + 1;
  return toEpochDay(year, month, Math.min(day, daysInMonth(year, month))) * MILLIS_PER_DAY;
}

export function addMonths(millis: number, months: number): number {
  return (
    dayOfMonthNumber(monthNumber(millis) + months, fromEpochDay(epochDayOf(millis)).day) + millisOfDay(millis)
  );
}

/**
 * Whole months from one time to another, as Flink counts them: the days decide, except that reaching the
 * same day of the month at an earlier time of day counts as one month less, in either direction.
 */
export function monthsBetween(from: number, to: number): number {
  const [start, end] = [from - millisOfDay(from), to - millisOfDay(to)];
  const months = end < start ? 0 - wholeMonths(end, start) : wholeMonths(start, end);
  return addMonths(start, months) === end && millisOfDay(to) < millisOfDay(from) ? months - 1 : months;
}

function wholeMonths(start: number, end: number): number {
  const months = monthNumber(end) - monthNumber(start);
  return addMonths(start, months) > end ? months - 1 : months;
}
