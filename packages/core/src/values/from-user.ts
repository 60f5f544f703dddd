import { EncodeError } from '../errors.js';
import { type DataType, type RowType, typeName, types, type Value } from '../types/index.js';
import { parseDecimal } from './decimal.js';
import { toLong } from './long.js';
import {
  daysInMonth,
  epochDayOf,
  fractionToNanos,
  MILLIS_PER_DAY,
  toEpochDay,
  toTimestamp,
} from './temporal.js';
import { timeZone } from './time-zone.js';

/** Gives undefined for a value that the type cannot hold. */
type Attempt = (value: unknown) => Value | undefined;

const DATE_TIME = /^([+-]\d{4,6}|\d{4})-(\d\d)-(\d\d)(?:[T ]([\d:.]+)(Z|[+-]\d\d(?::?\d\d)?)?)?$/;
const CLOCK = /^([01]\d|2[0-3]):([0-5]\d)(?::([0-5]\d)(?:\.(\d{1,9}))?)?$/;
const INTEGER_BITS = {
  TINYINT: 8,
  SMALLINT: 16,
  INT: 32,
  INTERVAL_YEAR_MONTH: 32,
  INTERVAL_DAY_TIME: 53,
  BIGINT: 64,
};

/**
 * Compiles the conversion from what a program gives to a SQL value. It takes the forms of `UserValue` and
 * their exact equivalents, and throws an `EncodeError` that names `place` and the field, never the value.
 */
export function fromUserValue(type: DataType, place = 'The value'): (value: unknown) => Value {
  return converter(type, place, '');
}

function converter(type: DataType, root: string, path: string): (value: unknown) => Value {
  const [expected, attempt] = attemptFor(type, root, path);
  const place = path === '' ? root : `${root} has a field '${path}' that`;
  return (value) => {
    const missing = value === null || value === undefined;
    const result = missing ? (type.nullable ? null : undefined) : attempt(value);
    if (result !== undefined) return result;
    throw new EncodeError(
      `${place} does not fit ${typeName(type)}: expected ${expected}, got ${describe(value)}.`,
    );
  };
}

function describe(value: unknown): string {
  if (value === null || value === undefined) return String(value);
  return `a value of type ${typeof value === 'object' ? (value.constructor?.name ?? 'Object') : typeof value}`;
}

function attemptFor(type: DataType, root: string, path: string): [expected: string, attempt: Attempt] {
  switch (type.kind) {
    case 'NULL':
      return ['null', () => undefined];
    case 'BOOLEAN':
      return ['a boolean', (value) => (typeof value === 'boolean' ? value : undefined)];
    case 'CHAR':
    case 'VARCHAR':
      return ['a string', (value) => (typeof value === 'string' ? value : undefined)];
    case 'BINARY':
    case 'VARBINARY':
      return ['a Uint8Array', (value) => (value instanceof Uint8Array ? new Uint8Array(value) : undefined)];
    case 'FLOAT':
    case 'DOUBLE': {
      const round = type.kind === 'FLOAT' ? Math.fround : Number;
      return ['a number', (value) => (isNumeric(value) ? round(Number(value)) : undefined)];
    }
    case 'DECIMAL':
      return [
        `a number or numeric string with at most ${type.precision - type.scale} digits before the point`,
        (value) =>
          isNumeric(value) || typeof value === 'string'
            ? (parseDecimal(String(value), type.precision, type.scale) ?? undefined)
            : undefined,
      ];
    case 'DATE':
      return ["a Date or a string like '2024-02-29'", readDate];
    case 'TIME':
      return [
        "a string like '13:14:15'",
        (value) => readClock(value, Math.min(type.precision, 3)) as number | undefined,
      ];
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ': {
      const zoned = type.kind === 'TIMESTAMP_LTZ';
      return [
        `a Date, epoch milliseconds or a string like '2024-02-29T13:14:15${zoned ? 'Z' : ''}'`,
        (value) => readTimestamp(value, type.precision, zoned),
      ];
    }
    case 'ARRAY': {
      const element = converter(type.element, root, `${path}[]`);
      return [
        'an array',
        (value) => (Array.isArray(value) ? Array.from(value, (each) => element(each)) : undefined),
      ];
    }
    case 'MAP':
      return ['a Map or a plain object', mapAttempt(type.key, type.value, root, path)];
    case 'MULTISET':
      return [
        'a Map or a plain object of counts',
        mapAttempt(type.element, types.notNull(types.int), root, path),
      ];
    case 'ROW':
      return [`an object, or an array of ${type.fields.length} fields`, rowAttempt(type, root, path)];
    default: {
      const bits = INTEGER_BITS[type.kind];
      const exact = bits === 64 ? ' (as a bigint beyond 2^53)' : '';
      return [`a whole number of at most ${bits} bits${exact}`, integerAttempt(bits)];
    }
  }
}

function isNumeric(value: unknown): value is number | bigint {
  return typeof value === 'number' || typeof value === 'bigint';
}

function integerAttempt(bits: number): Attempt {
  const limit = 2 ** (bits - 1);
  return (value) => {
    if (typeof value === 'number') {
      // Adding zero turns -0 into 0.
      return Number.isSafeInteger(value) && value >= -limit && value < limit ? value + 0 : undefined;
    }
    const whole = typeof value === 'string' && /^-?\d{1,19}$/.test(value) ? BigInt(value) : value;
    return typeof whole === 'bigint' && BigInt.asIntN(bits, whole) === whole ? toLong(whole) : undefined;
  };
}

function readClock(value: unknown, precision: number, startSecond = 0): number | bigint | undefined {
  const match = typeof value === 'string' ? CLOCK.exec(value) : null;
  if (!match) return undefined;
  const [, hour, minute, second = 0, fraction = ''] = match;
  const seconds = Number(hour) * 3600 + Number(minute) * 60 + Number(second);
  return toTimestamp(startSecond + seconds, fractionToNanos(fraction), precision);
}

function readDate(value: unknown): number | undefined {
  if (typeof value === 'number' || (typeof value === 'string' && value.includes(':'))) return undefined;
  const millis = readTimestamp(value, 3, false);
  return millis === undefined ? undefined : epochDayOf(millis as number);
}

/** A `Date` stands for its time in UTC. */
function readTimestamp(value: unknown, precision: number, needsZone: boolean): number | bigint | undefined {
  const millis = value instanceof Date ? value.getTime() : value;
  if (typeof millis === 'number') {
    if (!Number.isSafeInteger(millis)) return undefined;
    const second = Math.floor(millis / 1000);
    return toTimestamp(second, (millis - second * 1000) * 1e6, precision);
  }
  const match = typeof value === 'string' ? DATE_TIME.exec(value) : null;
  if (!match || (needsZone && !match[5])) return undefined;
  const [year, month, day] = [Number(match[1]), Number(match[2]), Number(match[3])];
  const zone = timeZone(match[5] ?? 'Z');
  if (!zone || month < 1 || month > 12 || day < 1 || day > daysInMonth(year, month)) return undefined;
  return readClock(
    match[4] ?? '00:00',
    precision,
    zone.toInstant(toEpochDay(year, month, day) * MILLIS_PER_DAY) / 1000,
  );
}

function isRecord(value: unknown): value is Record<string, unknown> {
  // The first test is much the quicker, and settles the usual case.
  return (
    (value as object).constructor === Object || Object.prototype.toString.call(value) === '[object Object]'
  );
}

function mapAttempt(keyType: DataType, valueType: DataType, root: string, path: string): Attempt {
  const convertKey = converter(keyType, root, `${path}[key]`);
  const convertValue = converter(valueType, root, `${path}[value]`);
  return (value) => {
    if (!(value instanceof Map) && !isRecord(value)) return undefined;
    const entries: [unknown, unknown][] = value instanceof Map ? [...value] : Object.entries(value);
    return new Map(entries.map(([key, each]) => [convertKey(key), convertValue(each)]));
  };
}

function rowAttempt(type: RowType, root: string, path: string): Attempt {
  const fields = type.fields.map(({ name, type }) => ({
    name,
    // A getter of the value's class counts as a field; `constructor` and its like do not.
    ownOnly: name in Object.prototype,
    convert: converter(type, root, path === '' ? name : `${path}.${name}`),
  }));
  const blank = fields.map((): Value => null);
  return (value) => {
    if (Array.isArray(value)) {
      return value.length === fields.length
        ? fields.map(({ convert }, index) => convert(value[index]))
        : undefined;
    }
    if (!isRecord(value)) return undefined;
    const row = blank.slice();
    let index = 0;
    for (const { name, ownOnly, convert } of fields) {
      row[index++] = convert(ownOnly && !Object.hasOwn(value, name) ? null : value[name]);
    }
    return row;
  };
}
