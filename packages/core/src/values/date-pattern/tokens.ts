import { ValidationError } from '../../errors.js';

/** Java has two pattern languages, which differ in a few letters and in how strictly they read. */
export type DateDialect = 'SimpleDateFormat' | 'DateTimeFormatter';

/** A run of one letter, or a bracket of an optional section. */
export interface PatternField {
  readonly letter: string;
  readonly count: number;
}

/** A field, or literal text. */
export type PatternToken = PatternField | string;

export const MONTHS: readonly string[] =
  'January February March April May June July August September October November December'.split(' ');
export const WEEKDAYS: readonly string[] = 'Monday Tuesday Wednesday Thursday Friday Saturday Sunday'.split(
  ' ',
);

const MAX_PATTERN_LENGTH = 1000;
const TOKEN = /'((?:[^']|'')*)('?)|([A-Za-z])\3*|./gs;

const LETTERS: Record<DateDialect, string> = {
  SimpleDateFormat: 'GyYMLwWDdFEuaHkKhmsSzZX',
  DateTimeFormatter: 'GuyYQqMLwWDdFEecaHkKhmsSAnNVzOXxZ',
};

export function patternError(pattern: string, problem: string): ValidationError {
  return new ValidationError(
    'INVALID_DATE_PATTERN',
    `The date pattern '${pattern.slice(0, 100)}' ${problem}.`,
  );
}

export function tokenize(pattern: string, dialect: DateDialect): PatternToken[] {
  if (pattern.length > MAX_PATTERN_LENGTH) {
    throw patternError(pattern, `is longer than ${MAX_PATTERN_LENGTH} characters`);
  }
  return [...pattern.matchAll(TOKEN)].map(([text, quoted, closing, letter]) => {
    if (quoted !== undefined) {
      if (!closing) throw patternError(pattern, 'has a quote that is never closed');
      return quoted === '' ? "'" : quoted.replaceAll("''", "'");
    }
    if (letter === undefined) {
      return dialect === 'DateTimeFormatter' && '[]'.includes(text) ? { letter: text, count: 1 } : text;
    }
    if (!LETTERS[dialect].includes(letter)) {
      throw patternError(pattern, `has the unknown letter '${letter}'. Put literal letters in single quotes`);
    }
    return { letter, count: text.length };
  });
}
