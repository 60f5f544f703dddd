import type { DataType } from '@millrace/core';
import {
  epochDayOf,
  fromEpochDay,
  isoDayOfWeek,
  MILLIS_PER_DAY,
  millisOfDay,
  type TimeZone,
  timestampNanoOfSecond,
  toEpochDay,
} from '@millrace/core/values';
import { SqlError } from '../../errors.js';
import { BIGINT, type Call, type FunctionDefinition, type FunctionTable, keywordAt } from '../call/define.js';
import { signature } from '../call/signature.js';
import { strictCall } from '../call/strict.js';
import { type Expression, nth } from '../expression.js';
import { isInterval, isTemporal, plainName } from '../types/families.js';
import {
  dayOfMonthNumber,
  millisReader,
  millisWriter,
  monthNumber,
  type Temporal,
  UNIT_MILLIS,
  UNIT_MONTHS,
  zoneFor,
} from '../values/calendar.js';

/** Reads a field from wall-clock milliseconds. */
type FieldReader = (local: number) => number;
type Readers = Readonly<Record<string, FieldReader>>;

const year: FieldReader = (local) => fromEpochDay(epochDayOf(local)).year;
const month: FieldReader = (local) => fromEpochDay(epochDayOf(local)).month;
const dayOfYear: FieldReader = (local) => epochDayOf(local) - toEpochDay(year(local), 1, 1) + 1;
const weekday: FieldReader = (local) => isoDayOfWeek(epochDayOf(local));
// An ISO week belongs to the year of its Thursday.
const thursday: FieldReader = (local) => local + (4 - weekday(local)) * MILLIS_PER_DAY;

const DATE_FIELDS: Readers = {
  MILLENNIUM: (local) => Math.ceil(year(local) / 1000),
  CENTURY: (local) => Math.ceil(year(local) / 100),
  DECADE: (local) => Math.floor(year(local) / 10),
  YEAR: year,
  ISOYEAR: (local) => year(thursday(local)),
  QUARTER: (local) => Math.ceil(month(local) / 3),
  MONTH: month,
  WEEK: (local) => Math.ceil(dayOfYear(thursday(local)) / 7),
  DAY: (local) => fromEpochDay(epochDayOf(local)).day,
  DOY: dayOfYear,
  DOW: (local) => (weekday(local) % 7) + 1,
  ISODOW: weekday,
  EPOCH: (local) => Math.floor(local / 1000),
};

const TIME_FIELDS: Readers = {
  HOUR: (local) => Math.floor(millisOfDay(local) / 3_600_000),
  MINUTE: (local) => Math.floor(millisOfDay(local) / 60_000) % 60,
  SECOND: (local) => Math.floor(millisOfDay(local) / 1000) % 60,
};

const NANOS_PER: Readonly<Record<string, number>> = { MILLISECOND: 1e6, MICROSECOND: 1e3, NANOSECOND: 1 };

/** Each field of an interval: its size, and the size of the next larger field. */
const INTERVAL_FIELDS: Readonly<Record<string, readonly [size: number, within: number]>> = {
  'INTERVAL_YEAR_MONTH YEAR': [12, Infinity],
  'INTERVAL_YEAR_MONTH MONTH': [1, 12],
  'INTERVAL_DAY_TIME DAY': [MILLIS_PER_DAY, Infinity],
  'INTERVAL_DAY_TIME HOUR': [3_600_000, MILLIS_PER_DAY],
  'INTERVAL_DAY_TIME MINUTE': [60_000, 3_600_000],
  'INTERVAL_DAY_TIME SECOND': [1000, 60_000],
};

function extractor(unit: string, type: DataType): ((value: Temporal, zone: TimeZone) => number) | undefined {
  if (isInterval(type)) {
    const field = INTERVAL_FIELDS[`${type.kind} ${unit}`];
    return field && ((value) => Math.trunc(((value as number) % field[1]) / field[0]) + 0);
  }
  const nanos = NANOS_PER[unit];
  if (nanos) return (value) => (type.kind === 'DATE' ? 0 : Math.floor(timestampNanoOfSecond(value) / nanos));
  const field = TIME_FIELDS[unit] ?? (type.kind === 'TIME' ? undefined : DATE_FIELDS[unit]);
  const read = millisReader(type);
  return field && ((value, zone) => field(zone.toLocal(read(value))));
}

function bindExtract(call: Call, unit: string, operand: Expression): Expression | undefined {
  const { type } = operand;
  if (!isTemporal(type) && !isInterval(type)) return undefined;
  const extract = extractor(unit, type);
  if (!extract) throw new SqlError(`${plainName(type)} has no field ${unit}.`, call.at);
  const bound = strictCall({ ...call, args: [operand] }, BIGINT, (site) => {
    const zone = zoneFor(type, site);
    return (value: Temporal) => extract(value, zone);
  });
  return { ...bound, format: ([text]) => `EXTRACT(${unit} FROM ${text})` };
}

function fieldFunction(unit: string): FunctionDefinition {
  return { ...signature(['any'], (call) => bindExtract(call, unit, nth(call.args, 0))), takes: ['temporal'] };
}

/** Gives the start of the unit that holds a wall-clock time, or of the unit `ahead` of that one. */
function unitStart(unit: string): ((local: number, ahead: 0 | 1) => number) | undefined {
  const months = UNIT_MONTHS[unit];
  if (months) {
    // Centuries and millennia start with year 1.
    const origin = months >= 1200 ? 12 : 0;
    return (local, ahead) =>
      dayOfMonthNumber((Math.floor((monthNumber(local) - origin) / months) + ahead) * months + origin, 1);
  }
  const millis = UNIT_MILLIS[unit];
  // Weeks start on Sunday, and the epoch is a Thursday.
  const origin = unit === 'WEEK' ? 3 * MILLIS_PER_DAY : 0;
  return millis
    ? (local, ahead) => (Math.floor((local - origin) / millis) + ahead) * millis + origin
    : undefined;
}

/** `FLOOR(value TO unit)` and `CEIL(value TO unit)`. */
export function temporalRounding(direction: 'down' | 'up'): FunctionDefinition {
  const { bind } = signature(['temporal', 'string'], (call) => {
    const { type } = nth(call.args, 0);
    const unit = keywordAt(call, 1);
    const start = unitStart(unit);
    if (!start)
      throw new SqlError(`${call.name} takes a unit from MILLISECOND to MILLENNIUM, not ${unit}.`, call.at);
    const [read, write] = [millisReader(type), millisWriter(type)];
    const withinDay = (UNIT_MILLIS[unit] ?? Infinity) < MILLIS_PER_DAY;

    return strictCall(call, type, (site) => {
      const zone = zoneFor(type, site);
      return (value: Temporal) => {
        const offset = zone.offsetAt(read(value));
        const local = read(value) + offset;
        let rounded = start(local, 0);
        const inexact = rounded < local || (typeof value === 'bigint' && value % 1_000_000n !== 0n);
        if (direction === 'up' && inexact) rounded = start(local, 1);
        // Keeping the offset tells apart the two hours that repeat when clocks go back.
        return write(withinDay ? rounded - offset : zone.toInstant(rounded), 0);
      };
    });
  });
  return { takes: ['temporal TO unit'], bind };
}

export const TEMPORAL_FIELD_FUNCTIONS: FunctionTable = {
  EXTRACT: {
    takes: ['unit FROM temporal'],
    bind: (call) => call.args[1] && bindExtract(call, keywordAt(call, 0), call.args[1]),
  },
  YEAR: fieldFunction('YEAR'),
  QUARTER: fieldFunction('QUARTER'),
  MONTH: fieldFunction('MONTH'),
  WEEK: fieldFunction('WEEK'),
  DAYOFYEAR: fieldFunction('DOY'),
  DAYOFMONTH: fieldFunction('DAY'),
  DAYOFWEEK: fieldFunction('DOW'),
  HOUR: fieldFunction('HOUR'),
  MINUTE: fieldFunction('MINUTE'),
  SECOND: fieldFunction('SECOND'),
};
