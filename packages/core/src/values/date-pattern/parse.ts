import { daysInMonth, fractionToNanos, MILLIS_PER_DAY, toEpochDay } from '../temporal.js';
import { type TimeZone, timeZone } from '../time-zone.js';
import { type DateDialect, MONTHS, type PatternField, patternError, tokenize, WEEKDAYS } from './tokens.js';

interface Fields {
  year: number;
  month: number;
  day: number;
  dayOfYear?: number;
  hour: number;
  /** The hour was read from a 12-hour field. */
  halfDay: boolean;
  afternoon?: boolean;
  minute: number;
  second: number;
  nanos: number;
  /** Null for a name that is no zone. */
  zone?: TimeZone | null;
}

/** The regular expression for one field, and what to do with its text. */
type Reader = readonly [source: string, store: (fields: Fields, text: string) => unknown];

/** A wall-clock time, with the zone if the text named one. */
export interface ParsedDateTime {
  /** Epoch milliseconds of the whole second, as if the time were in UTC. */
  readonly local: number;
  readonly nanoOfSecond: number;
  readonly zone?: TimeZone;
}

const ABBREVIATIONS = new Map(
  Object.entries({
    EST: '-5',
    EDT: '-4',
    CST: '-6',
    CDT: '-5',
    MST: '-7',
    MDT: '-6',
    PST: '-8',
    PDT: '-7',
    AKST: '-9',
    AKDT: '-8',
    HST: '-10',
    WET: '+0',
    WEST: '+1',
    BST: '+1',
    CET: '+1',
    CEST: '+2',
    EET: '+2',
    EEST: '+3',
    MSK: '+3',
    IST: '+5:30',
    SGT: '+8',
    HKT: '+8',
    JST: '+9',
    KST: '+9',
    AEST: '+10',
    AEDT: '+11',
    NZST: '+12',
    NZDT: '+13',
  }),
);

const NUMBER_FIELDS = {
  y: 'year',
  u: 'year',
  M: 'month',
  L: 'month',
  d: 'day',
  D: 'dayOfYear',
  H: 'hour',
  m: 'minute',
  s: 'second',
  n: 'nanos',
} as const;

const ignore = (): void => {};
const anyCase = (word: string): string =>
  word.replace(/[a-z]/gi, (char) => `[${char.toUpperCase()}${char.toLowerCase()}]`);

function storeZone(fields: Fields, text: string): void {
  fields.zone = timeZone(ABBREVIATIONS.get(text.toUpperCase()) ?? text) ?? null;
}

/** A two-digit year, in the century from 80 years ago to 20 years ahead. */
function nearestYear(digits: number): number {
  const first = new Date().getUTCFullYear() - 80;
  return first + ((digits - (first % 100) + 100) % 100);
}

function textReader({ letter, count }: PatternField, lenient: boolean): Reader | undefined {
  const names = (all: readonly string[]): string => {
    const short = all.map((name) => name.slice(0, 3));
    return (lenient ? [...all, ...short].map(anyCase) : count === 4 ? all : short).join('|');
  };
  if ((letter === 'M' || letter === 'L') && count >= 3) {
    const months = MONTHS.map((name) => name.slice(0, 3).toLowerCase());
    return [
      names(MONTHS),
      (fields, text) => (fields.month = months.indexOf(text.slice(0, 3).toLowerCase()) + 1),
    ];
  }
  if (letter === 'E') return [names(WEEKDAYS), ignore];
  if (letter === 'G') return ['AD', ignore];
  if (letter === 'a')
    return [lenient ? '[AaPp][Mm]' : '[AP]M', (fields, text) => (fields.afternoon = /p/i.test(text))];
  if (letter === 'X' || letter === 'x') {
    const minutes = count === 1 ? (lenient ? '' : '(?:\\d\\d)?') : count % 2 === 0 ? '\\d\\d' : ':\\d\\d';
    return [`Z|[+-]\\d\\d${minutes}`, storeZone];
  }
  if (!'zZVO'.includes(letter)) return undefined;
  const offset = '(?:GMT|UTC)?[+-]\\d\\d?(?::?\\d\\d)?';
  if (lenient) return ['[+-]\\d{4}|GMT[+-]\\d\\d?:\\d\\d|[A-Za-z]{3,4}', storeZone];
  return [letter === 'Z' && count < 4 ? '[+-]\\d{4}' : `${offset}|[A-Za-z]+(?:/[\\w+-]+)*`, storeZone];
}

function numberStore({ letter, count }: PatternField, lenient: boolean): Reader[1] | undefined {
  if (letter === 'u' && lenient) return ignore;
  if (letter === 'S')
    return (fields, text) => (fields.nanos = lenient ? Number(text) * 1e6 : fractionToNanos(text));
  if (letter === 'k') return (fields, text) => (fields.hour = Number(text) === 24 ? 0 : Number(text));
  if (letter === 'h' || letter === 'K') {
    return (fields, text) => {
      fields.hour = Number(text);
      fields.halfDay = letter === 'h';
    };
  }
  const name = NUMBER_FIELDS[letter as keyof typeof NUMBER_FIELDS];
  if (name === 'year' && lenient && count <= 2) {
    return (fields, text) => (fields.year = /^\d\d$/.test(text) ? nearestYear(Number(text)) : Number(text));
  }
  if (name === 'year' && count === 2) return (fields, text) => (fields.year = 2000 + Number(text));
  return name && ((fields, text) => (fields[name] = Number(text)));
}

function numberSource({ letter, count }: PatternField, lenient: boolean, abutsNext: boolean): string {
  if (lenient) return abutsNext ? `\\d{${count}}|\\d{1,${count}}(?!\\d)` : '-?\\d{1,9}(?!\\d)';
  return letter === 'S' || (count > 1 && letter !== 'n') ? `\\d{${count}}` : `\\d{${count},9}`;
}

function compileFields(pattern: string, dialect: DateDialect): (text: string) => Fields | undefined {
  const lenient = dialect === 'SimpleDateFormat';
  const tokens = tokenize(pattern, dialect);
  const stores: Reader[1][] = [];
  let open = 0;
  const sources = tokens.map((token, index) => {
    if (typeof token === 'string') return token.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    if (token.letter === '[' || token.letter === ']') {
      open += token.letter === '[' ? 1 : -1;
      if (open < 0) throw patternError(pattern, 'has a ] with no [');
      return token.letter === '[' ? '(?:' : ')?';
    }
    const [source, store] = textReader(token, lenient) ?? [
      numberSource(token, lenient, typeof tokens[index + 1] === 'object'),
      numberStore(token, lenient),
    ];
    if (!store) {
      const hint = token.letter === 'Y' ? ". It is the year of the week; the calendar year is 'y'" : '';
      throw patternError(
        pattern,
        `has the letter '${token.letter}', which cannot be used for reading${hint}`,
      );
    }
    stores.push(store);
    return `${lenient ? '[ \\t]*' : ''}(${source})`;
  });
  const expression = new RegExp(`^${sources.join('')}${')?'.repeat(open)}${lenient ? '' : '$'}`);

  return (text) => {
    const match = expression.exec(text);
    if (!match) return undefined;
    const fields: Fields = {
      year: 1970,
      month: 1,
      day: 1,
      hour: 0,
      halfDay: false,
      minute: 0,
      second: 0,
      nanos: 0,
    };
    stores.forEach((store, index) => {
      const part = match[index + 1];
      if (part !== undefined) store(fields, part);
    });
    if (fields.halfDay && fields.hour === 12 && (lenient || fields.afternoon !== undefined)) fields.hour = 0;
    if (fields.afternoon && fields.hour < 12) fields.hour += 12;
    return fields.zone === null ? undefined : fields;
  };
}

/** Fields out of range roll over into the next larger one. */
function wholeSecond({ year, month, day, dayOfYear, hour, minute, second }: Fields): number {
  const years = Math.floor((month - 1) / 12);
  const epochDay =
    dayOfYear !== undefined && month === 1 && day === 1
      ? toEpochDay(year, 1, 1) + dayOfYear - 1
      : toEpochDay(year + years, month - years * 12, 1) + day - 1;
  return epochDay * MILLIS_PER_DAY + ((hour * 60 + minute) * 60 + second) * 1000;
}

/**
 * Reads as Java's lenient `SimpleDateFormat` does: text after the match is ignored, and month 13 rolls over.
 * The parser gives epoch milliseconds, or undefined. `zone` applies to text that names none.
 * A bad pattern is a `ValidationError`.
 */
export function lenientDateParser(pattern: string): (text: string, zone: TimeZone) => number | undefined {
  const read = compileFields(pattern, 'SimpleDateFormat');
  return (text, zone) => {
    const fields = read(text);
    return fields && (fields.zone ?? zone).toInstant(wholeSecond(fields) + fields.nanos / 1e6, 'last');
  };
}

/**
 * Reads as Java's `DateTimeFormatter` does: the whole text must match. Java takes 31 April for 30 April;
 * this does so only when `pastMonthEnd` is `'last day'`.
 */
export function strictDateParser(
  pattern: string,
  pastMonthEnd: 'refuse' | 'last day' = 'refuse',
): (text: string) => ParsedDateTime | undefined {
  const read = compileFields(pattern, 'DateTimeFormatter');
  return (text) => {
    const fields = read(text);
    if (!fields) return undefined;
    const { year, month, day, dayOfYear = 1, hour, minute, second, nanos } = fields;
    const validDate =
      year >= 1 && month >= 1 && month <= 12 && day >= 1 && day <= 31 && dayOfYear >= 1 && dayOfYear <= 366;
    const validTime = hour === 24 ? minute + second + nanos === 0 : hour < 24 && minute < 60 && second < 60;
    if (!validDate || !validTime) return undefined;
    fields.day = Math.min(day, daysInMonth(year, month));
    if (fields.day !== day && pastMonthEnd === 'refuse') return undefined;
    return { local: wholeSecond(fields), nanoOfSecond: nanos, zone: fields.zone ?? undefined };
  };
}
