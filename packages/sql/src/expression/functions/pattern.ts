import { type DataType, types, type Value } from '@millrace/core';
import { inJavaOrder } from '@millrace/core/values';
import {
  BOOLEAN,
  cachedArgument,
  type FunctionDefinition,
  type FunctionTable,
  infix,
  STRING,
} from '../call/define.js';
import { prepared } from '../call/signature.js';
import { type CallSite, nth } from '../expression.js';
import { compileJavaRegex, type JavaRegex } from '../values/java-regex.js';
import { likeMatcher, type Matcher, similarMatcher } from '../values/like.js';

function matching(build: (pattern: string, escapeCharacter?: string) => Matcher): FunctionDefinition {
  return infix(
    prepared(['string', 'string', 'string?'], BOOLEAN, (site) => {
      const withEscape = (escapeCharacter?: string): ((pattern: string) => Matcher) =>
        cachedArgument(site, 1, (pattern) => build(pattern, escapeCharacter));
      if (site.operands.length === 2) {
        const matcherFor = withEscape();
        return (text, pattern) => matcherFor(pattern)(text);
      }
      const matchersFor = cachedArgument(site, 2, withEscape);
      return (text, pattern, escapeCharacter = '') => matchersFor(escapeCharacter)(pattern)(text);
    }),
  );
}

const regexAt = (site: CallSite, index: number): ((pattern: string) => JavaRegex | undefined) =>
  cachedArgument(site, index, compileJavaRegex);

/** A function of a text and a pattern. As in Flink, a pattern that is not valid gives `forInvalid`. */
function searching(
  more: [] | ['integer?'] | ['string'],
  result: DataType,
  search: (text: string, pattern: JavaRegex, extra: never) => Value,
  forInvalid: Value = null,
): FunctionDefinition {
  return prepared(['string', 'string', ...more], result, (site) => {
    const regexFor = regexAt(site, 1);
    return (text: string, source: string, extra?: unknown) => {
      const pattern = regexFor(source);
      return pattern ? search(text, pattern, extra as never) : forInvalid;
    };
  });
}

function extract(text: string, { regex, groups }: JavaRegex, group = 0): string | null {
  regex.lastIndex = 0;
  return regex.exec(text)?.[groups[group] ?? -1] ?? null;
}

function matchesOf(text: string, { regex }: JavaRegex): RegExpExecArray[] {
  regex.lastIndex = 0;
  return [...text.matchAll(regex)];
}

function extractAll(text: string, pattern: JavaRegex, group = 1): Value {
  const place = pattern.groups[group];
  return place === undefined ? null : matchesOf(text, pattern).map((match) => match[place] ?? null);
}

/** Splits at each match, or only at the first. An empty match at the start does not count. */
function split(text: string, pattern: JavaRegex, limit?: 1): string[] {
  const matches = matchesOf(text, pattern)
    .filter((match) => match.index + match[0].length > 0)
    .slice(0, limit);
  const starts = [0, ...matches.map((match) => match.index + match[0].length)];
  return starts.map((start, index) => text.slice(start, matches[index]?.index));
}

export const PATTERN_OPERATORS: FunctionTable = {
  LIKE: matching(likeMatcher),
  'SIMILAR TO': matching(similarMatcher),
};

export const PATTERN_FUNCTIONS: FunctionTable = {
  // As in Flink, an empty pattern matches nothing.
  REGEXP: searching(
    [],
    BOOLEAN,
    (text, { regex }) => regex.source !== '(?:)' && text.search(regex) >= 0,
    false,
  ),
  // As in Flink, the replacement is plain text: `$1` is not a group.
  REGEXP_REPLACE: searching(['string'], STRING, (text, { regex }, replacement: string) =>
    text.replace(regex, () => replacement),
  ),
  REGEXP_EXTRACT: searching(['integer?'], types.string, extract),
  REGEXP_EXTRACT_ALL: searching(['integer?'], types.array(types.string), extractAll),
  REGEXP_SUBSTR: searching([], types.string, extract),
  REGEXP_COUNT: searching([], types.int, (text, pattern) => matchesOf(text, pattern).length),
  REGEXP_INSTR: searching([], types.int, (text, { regex }) => text.search(regex) + 1),

  STR_TO_MAP: prepared(['string', 'string?', 'string?'], types.map(types.string, types.string), (site) => {
    const [pairRegex, keyRegex] = [regexAt(site, 1), regexAt(site, 2)];
    return (text, betweenPairs = ',', afterKey = '=') => {
      const [outer, inner] = [pairRegex(betweenPairs), keyRegex(afterKey)];
      if (!outer || !inner) return site.fail('A delimiter is not a valid regular expression.');
      const pairs = split(text, outer);
      while (pairs.at(-1) === '') pairs.pop();
      const entries = pairs.map((pair) => split(pair, inner, 1));
      return inJavaOrder(new Map(entries.map((parts) => [nth(parts, 0), parts[1] ?? null])));
    };
  }),
};
