import { type DataType, types } from '@millrace/core';
import { MILLIS_PER_DAY, millisOfDay, timestampMillis } from '@millrace/core/values';
import { SqlError } from '../../errors.js';
import {
  type Call,
  type FunctionDefinition,
  type FunctionTable,
  INT,
  keywordAt,
  operandType,
  overloads,
} from '../call/define.js';
import { prepared, signature } from '../call/signature.js';
import { strictCall } from '../call/strict.js';
import { castTo } from '../casts/cast.js';
import { type CallSite, nth } from '../expression.js';
import { DAY_TIME_INTERVAL, YEAR_MONTH_INTERVAL } from '../types/families.js';
import {
  addMonths,
  millisReader,
  monthsBetween,
  type Temporal,
  UNIT_MILLIS,
  UNIT_MONTHS,
} from '../values/calendar.js';

type Shift = (value: Temporal, amount: number) => Temporal;

/** Moves a value by months or milliseconds. As in Flink, an instant moves along the calendar of UTC. */
function shifter(type: DataType, inMonths: boolean): Shift {
  if (type.kind === 'TIME')
    return (time, millis) => (inMonths ? time : millisOfDay((time as number) + millis));
  if (type.kind === 'DATE') {
    return inMonths
      ? (day, months) => addMonths((day as number) * MILLIS_PER_DAY, months) / MILLIS_PER_DAY
      : (day, millis) => (day as number) + Math.trunc(millis / MILLIS_PER_DAY);
  }
  const byMillis: Shift = (value, millis) =>
    typeof value === 'number' ? value + millis : value + BigInt(millis) * 1_000_000n;
  if (!inMonths) return byMillis;
  return (value, months) =>
    byMillis(value, addMonths(timestampMillis(value), months) - timestampMillis(value));
}

function checked(amount: number, { fail }: CallSite): number {
  return Number.isSafeInteger(amount) ? amount + 0 : fail('The interval is too long.');
}

/** The forms of `+` or `-` that involve intervals. */
export function temporalSum(sign: 1 | -1): FunctionDefinition {
  const shifterAt = (site: CallSite, interval: number): Shift =>
    shifter(site.type, operandType(site, interval).kind === 'INTERVAL_YEAR_MONTH');
  const moved = prepared(
    ['temporal', 'interval'],
    (type) => type,
    (site) => {
      const shift = shifterAt(site, 1);
      return (value, amount) => shift(value, sign * amount);
    },
  );
  const reversed = prepared(
    ['interval', 'temporal'],
    (_, type) => type,
    (site) => {
      const shift = shifterAt(site, 0);
      return (amount, value) => shift(value, amount);
    },
  );
  const ofIntervals = signature(['interval', 'interval'], (call) => {
    const { type } = nth(call.args, 0);
    if (type.kind !== nth(call.args, 1).type.kind) return undefined;
    return strictCall(call, type, (site) => (a: number, b: number) => checked(a + sign * b, site));
  });
  return sign === 1 ? overloads(moved, reversed, ofIntervals) : overloads(moved, ofIntervals);
}

const product =
  (site: CallSite) =>
  (a: number, b: number): number =>
    checked(a * b, site);

export const intervalProduct: FunctionDefinition = overloads(
  prepared(['interval', 'integer'], (type) => type, product),
  prepared(['integer', 'interval'], (_, type) => type, product),
);

/** The unit named by a call's first argument. */
function unitOf(call: Call): { size: number; inMonths: boolean } {
  const unit = keywordAt(call, 0);
  const size = UNIT_MONTHS[unit] ?? UNIT_MILLIS[unit];
  if (size === undefined)
    throw new SqlError(`${call.name} takes a unit from MILLISECOND to YEAR, not ${unit}.`, call.at);
  return { size, inMonths: unit in UNIT_MONTHS };
}

function difference(
  call: Call,
  fromIndex: number,
  toIndex: number,
  inMonths: boolean,
): (from: Temporal, to: Temporal) => number {
  const [from, to] = [nth(call.args, fromIndex).type, nth(call.args, toIndex).type];
  if (
    from.kind !== to.kind &&
    [from.kind, to.kind].some((kind) => kind === 'TIMESTAMP_LTZ' || kind === 'TIME')
  ) {
    throw new SqlError(
      `There is no difference between ${from.kind} and ${to.kind}. Cast one to the other.`,
      call.at,
    );
  }
  const [readFrom, readTo] = [millisReader(from), millisReader(to)];
  return inMonths ? (a, b) => monthsBetween(readFrom(a), readTo(b)) : (a, b) => readTo(b) - readFrom(a);
}

/** `(a - b) DAY`, which gives an interval. */
export const intervalBetween: FunctionDefinition = signature(['string', 'temporal', 'temporal'], (call) => {
  const { inMonths } = unitOf(call);
  const between = difference(call, 2, 1, inMonths);
  const type = types.notNull(inMonths ? YEAR_MONTH_INTERVAL : DAY_TIME_INTERVAL);
  return strictCall(call, type, () => (_: string, to: Temporal, from: Temporal) => between(from, to));
});

export const TEMPORAL_ARITHMETIC_FUNCTIONS: FunctionTable = {
  TIMESTAMPADD: signature(['string', 'integer', 'temporal'], (call) => {
    const { size, inMonths } = unitOf(call);
    const given = nth(call.args, 2);
    const needsTime = given.type.kind === 'DATE' && !inMonths && size < MILLIS_PER_DAY;
    const start = needsTime ? castTo(given, types.timestamp(), call.at) : given;
    const shift = shifter(start.type, inMonths);
    return strictCall(
      { ...call, args: call.args.with(2, start) },
      start.type,
      (site) => (_: string, count: number, value: Temporal) => shift(value, checked(count * size, site)),
    );
  }),

  TIMESTAMPDIFF: signature(['string', 'temporal', 'temporal'], (call) => {
    const { size, inMonths } = unitOf(call);
    const between = difference(call, 1, 2, inMonths);
    return strictCall(
      call,
      INT,
      () => (_: string, from: Temporal, to: Temporal) => (between(from, to) / size) | 0,
    );
  }),
};
