import { type DataType, type Long, types } from '@millrace/core';
import {
  dateFormatter,
  epochDayOf,
  fractionToNanos,
  lenientDateParser,
  type ParsedDateTime,
  strictDateParser,
  type TimeZone,
  timestampMillis,
  timestampNanoOfSecond,
  timeZone,
  toTimestamp,
  UTC,
} from '@millrace/core/values';
import { SqlError } from '../../errors.js';
import {
  BIGINT,
  type Call,
  cachedArgument,
  type FunctionTable,
  keywordAt,
  operandType,
  overloads,
  volatile,
} from '../call/define.js';
import { prepared, signature, simple } from '../call/signature.js';
import { strictCall } from '../call/strict.js';
import { parseDate, parseTimestamp } from '../casts/from-string.js';
import { type CallSite, nth } from '../expression.js';
import { digitsOf, familyOf, isFloating } from '../types/families.js';
import { type Temporal, zoneFor } from '../values/calendar.js';

const DEFAULT_PATTERN = 'yyyy-MM-dd HH:mm:ss';
const parseDefault = lenientDateParser(DEFAULT_PATTERN);
const formatDefault = dateFormatter(DEFAULT_PATTERN, 'SimpleDateFormat');
const legacyFormatter = (pattern: string): typeof formatDefault => dateFormatter(pattern, 'SimpleDateFormat');

/** What Flink documents as the UNIX_TIMESTAMP of text that it cannot read. */
const UNREADABLE = -(2n ** 63n);
/** The years 0 to 9999. */
const [FIRST_SECOND, LAST_SECOND] = [-62_167_219_200, 253_402_300_799];
const JDBC_TIMESTAMP =
  /^(\d{4}-(?:0?[1-9]|1[0-2])-(?:0?[1-9]|[12]\d|3[01]))(?: (\d+:\d+:\d+)(?:\.(\d{1,9}))?)?$/;

function namedZone(id: string): TimeZone {
  const zone = timeZone(id);
  if (!zone) throw new Error(`There is no time zone named '${id.slice(0, 60)}'.`);
  return zone;
}

/** As in Flink, text that does not match the pattern gets a second chance in the standard form. */
function patternParser(pattern: string): (text: string) => ParsedDateTime | undefined {
  const parse = strictDateParser(pattern, 'last day');
  return (text) => {
    const parsed = parse(text);
    const match = parsed ? null : JDBC_TIMESTAMP.exec(text.trim());
    if (!match) return parsed;
    const local = parseDefault(`${match[1]} ${match[2] ?? '0:0:0'}`, UTC);
    return local === undefined ? undefined : { local, nanoOfSecond: fractionToNanos(match[3] ?? '') };
  };
}

/** Reads a count of 10^-`digits` seconds as nanoseconds. */
function epochNanos(type: DataType): (count: Long, digits: number) => bigint | undefined {
  if (!isFloating(type)) {
    const one = 10n ** BigInt(digitsOf(type).scale);
    return (count, digits) => (BigInt(count) * BigInt(10 ** (9 - digits))) / one;
  }
  return (count, digits) => {
    if (!Number.isFinite(count)) return undefined;
    const whole = Math.floor(count as number);
    const unit = 10 ** (9 - digits);
    return BigInt(whole) * BigInt(unit) + BigInt(Math.floor(((count as number) - whole) * unit));
  };
}

function compileFromEpoch(
  source: DataType,
  precision: number,
  { fail }: CallSite,
): (count: Long, digits?: number) => Temporal | null {
  const toNanos = epochNanos(source);
  const whole = !isFloating(source) && precision === 3;
  return (count, digits = 3) => {
    if (digits < 0 || digits > 9) fail('The precision must be from 0 to 9.');
    if (whole && typeof count === 'number' && digits <= 3) {
      const millis = count * 10 ** (3 - digits);
      return millis >= FIRST_SECOND * 1000 && millis < (LAST_SECOND + 1) * 1000 ? millis : null;
    }
    const nanos = toNanos(count, digits);
    if (nanos === undefined) return null;
    const second = Math.floor(timestampMillis(nanos) / 1000);
    return second >= FIRST_SECOND && second <= LAST_SECOND
      ? toTimestamp(second, timestampNanoOfSecond(nanos), precision)
      : null;
  };
}

const instantFromEpoch = signature(['any', 'integer?'], (call) => {
  const source = nth(call.args, 0).type;
  if (familyOf(source) !== 'number') return undefined;
  const digits = Number(keywordAt(call, 1));
  if (digits < 0 || digits > 9)
    throw new SqlError('The precision of TO_TIMESTAMP_LTZ must be from 0 to 9.', call.at);
  const precision = Math.max(digits || 0, 3);
  return strictCall(call, types.timestampLtz(precision), (site) => compileFromEpoch(source, precision, site));
});

function patternPrecision(call: Call): number {
  return Math.min(Math.max(/S+/.exec(keywordAt(call, 1))?.[0].length ?? 0, 3), 9);
}

const instantFromText = signature(['string', 'string?', 'string?'], (call) => {
  const precision = patternPrecision(call);
  return strictCall(call, types.timestampLtz(precision), (site) => {
    const [parserFor, zoneNamed] = [
      cachedArgument(site, 1, patternParser),
      cachedArgument(site, 2, namedZone),
    ];
    return (text: string, pattern = DEFAULT_PATTERN, zoneName = 'UTC') => {
      const parsed = parserFor(pattern)(text);
      if (!parsed) return null;
      return toTimestamp(
        (parsed.zone ?? zoneNamed(zoneName)).toInstant(parsed.local) / 1000,
        parsed.nanoOfSecond,
        precision,
      );
    };
  });
});

export const TEMPORAL_TEXT_FUNCTIONS: FunctionTable = {
  DATE_FORMAT: overloads(
    prepared(['timestamp', 'string'], types.string, (site) => {
      const formatterFor = cachedArgument(site, 1, (pattern) => dateFormatter(pattern, 'DateTimeFormatter'));
      const zone = zoneFor(operandType(site, 0), site);
      return (value, pattern) =>
        formatterFor(pattern)(timestampMillis(value), timestampNanoOfSecond(value), zone);
    }),
    prepared(['string', 'string'], types.string, (site) => {
      const formatterFor = cachedArgument(site, 1, legacyFormatter);
      return (text, pattern) => {
        const millis = parseDefault(text, UTC);
        return millis === undefined ? null : formatterFor(pattern)(millis, 0, UTC);
      };
    }),
  ),

  TO_DATE: overloads(
    simple(['string'], types.date, (text) => parseDate(text) ?? null),
    prepared(['string', 'string'], types.date, (site) => {
      const parserFor = cachedArgument(site, 1, lenientDateParser);
      return (text, pattern) => {
        const millis = parserFor(pattern)(text, UTC);
        return millis === undefined ? null : epochDayOf(millis);
      };
    }),
  ),

  TO_TIMESTAMP: overloads(
    simple(['string'], types.timestamp(3), (text) => parseTimestamp(text, 3, UTC) ?? null),
    prepared(['string', 'string'], types.timestamp(3), (site) => {
      const parserFor = cachedArgument(site, 1, patternParser);
      return (text, pattern) => {
        const parsed = parserFor(pattern)(text);
        return parsed ? toTimestamp(parsed.local / 1000, parsed.nanoOfSecond, 3) : null;
      };
    }),
  ),

  TO_TIMESTAMP_LTZ: overloads({ ...instantFromEpoch, takes: ['number, integer?'] }, instantFromText),

  FROM_UNIXTIME: prepared(['integer', 'string?'], types.string, (site) => {
    const { zone } = site;
    const formatterFor = cachedArgument(site, 1, legacyFormatter);
    return (second, pattern = DEFAULT_PATTERN) =>
      Number.isSafeInteger(second * 1000) ? formatterFor(pattern)(second * 1000, 0, zone) : null;
  }),

  UNIX_TIMESTAMP: overloads(
    volatile(
      prepared(
        [],
        BIGINT,
        ({ now }) =>
          () =>
            Math.floor(now() / 1000),
      ),
    ),
    prepared(['string', 'string?'], BIGINT, (site) => {
      const { zone } = site;
      const parserFor = cachedArgument(site, 1, lenientDateParser);
      return (text, pattern = DEFAULT_PATTERN) => {
        const millis = parserFor(pattern)(text, zone);
        return millis === undefined ? UNREADABLE : Math.trunc(millis / 1000) + 0;
      };
    }),
  ),

  CONVERT_TZ: prepared(['string', 'string', 'string'], types.string, (site) => {
    const [source, target] = [cachedArgument(site, 1, namedZone), cachedArgument(site, 2, namedZone)];
    return (text, from, to) => {
      const instant = parseDefault(text, source(from));
      return instant === undefined ? null : formatDefault(instant, 0, target(to));
    };
  }),
};
