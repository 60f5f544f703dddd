import { isMillraceError } from '@millrace/core';
import fc from 'fast-check';
import { expect, it } from 'vitest';
import { BUILT_IN_FUNCTIONS } from '../../src/expression/functions/index.js';
import { columnsRead, expressionText } from '../../src/expression/index.js';
import { bind, compile, run } from './support.js';

const many = (term: (index: number) => string, separator: string) =>
  Array.from({ length: 12_000 }, (_, index) => term(index)).join(separator);

it('runs chains and lists of any length', () => {
  const sum = many(() => 'i', ' + ');
  expect(compile(sum)({ i: 2 })).toBe(24_000);
  expect(columnsRead(bind(sum))).toEqual(new Set([0]));
  expect(expressionText(bind(sum))).toContain('$0 + $0');
  expect(run(many((index) => `i = ${-index}`, ' OR '))).toBe(false);
  expect(run(`i IN (${many(String, ', ')})`)).toBe(true);
}, 60_000);

it('does not run a long chain in a branch that is not taken', () => {
  expect(run(`CASE WHEN i = 7 THEN 0 ELSE i / 0${' + i'.repeat(200)} END`)).toBe(0);
});

it.each([
  ['(', ')'],
  ['ABS(', ')'],
  ['FLOOR(', ')'],
  ['CAST(', ' AS INT)'],
  ['CASE WHEN TRUE THEN ', ' END'],
  ['NULLIF(', ', 1)'],
  ['CASE ', ' WHEN 1 THEN 1 WHEN 7 THEN 7 END'],
  ['ARRAY[', '][1]'],
])('nests %s to a limit, without backtracking', (open, close) => {
  const nested = (depth: number) => `${open.repeat(depth)}i${close.repeat(depth)}`;
  expect(run(nested(120))).toBe(7);
  expect(() => run(nested(20_000))).toThrow(/at most 128 levels/);
  expect(() => run(`${open.repeat(120)}i i`)).toThrow(/Expected/);
});

it.each([`${'NOT '.repeat(20_000)}TRUE`, `i${' IS NULL'.repeat(20_000)}`, `${'- '.repeat(20_000)}i`])(
  'refuses a tower of operators: case %#',
  (sql) => expect(() => run(sql)).toThrow(/at most 400 operators deep/),
);

it('refuses a type that nests too deeply', () => {
  expect(() => run(`CAST(NULL AS INT${' ARRAY'.repeat(200)})`)).toThrow(/at most 128 levels/);
});

it('matches LIKE without backtracking', () => {
  expect(compile(`s LIKE '${'%a_'.repeat(30)}%b'`)({ s: 'a'.repeat(5000) })).toBe(false);
});

it('treats JSON nested past the limit as not JSON', () => {
  const isJson = compile('s IS JSON');
  expect(isJson({ s: `${'['.repeat(1000)}${']'.repeat(1000)}` })).toBe(true);
  expect(isJson({ s: `${'['.repeat(1e5)}${']'.repeat(1e5)}` })).toBe(false);
});

it('refuses to build a huge string', () => {
  expect(() => run('REPEAT(s, 2000000000)')).toThrow(/longer than/);
  expect(() => run("LPAD(s, 2000000000, 'x')")).toThrow(/longer than/);
});

const atoms = fc.constantFrom(
  ...'i b s p m ts a NULL TRUE 0 -1 2147483647 1.5 1e308 -9223372036854775808'.split(' '),
  ...[
    "''",
    "'$.a'",
    "'😀'",
    "'yyyy'",
    "x'ff'",
    "DATE '0001-01-01'",
    "TIME '01:02:03'",
    "INTERVAL '1' MONTH",
    "MAP['a', 1]",
    '(1, s)',
  ],
  ...['0e0 / 0', 'CAST(ts AS TIMESTAMP_LTZ(9))', "INTERVAL '1' DAY"],
);
const names = fc.constantFrom(...BUILT_IN_FUNCTIONS.keys());
const operators = fc.constantFrom(
  '+',
  '-',
  '*',
  '/',
  '%',
  '||',
  '=',
  '<',
  'AND',
  'LIKE',
  'SIMILAR TO',
  'IS DISTINCT FROM',
);
const targets = fc.constantFrom(
  'INT',
  'BIGINT',
  'DECIMAL(5, 2)',
  'STRING',
  'BYTES',
  'DATE',
  'TIME',
  'TIMESTAMP',
  'ARRAY<STRING>',
);
const { expression } = fc.letrec<{ expression: string }>((tie) => ({
  expression: fc.oneof(
    { maxDepth: 2 },
    atoms,
    fc
      .tuple(names, fc.array(tie('expression'), { maxLength: 3 }))
      .map(([name, args]) => `${name}(${args.join(', ')})`),
    fc.tuple(tie('expression'), operators, tie('expression')).map((parts) => `(${parts.join(' ')})`),
    fc.tuple(tie('expression'), targets).map(([operand, type]) => `CAST(${operand} AS ${type})`),
  ),
}));

it('gives a value or one of its own errors for any expression', () => {
  const property = fc.property(expression, (sql) => {
    try {
      return run(sql) !== undefined;
    } catch (error) {
      if (isMillraceError(error) || 'location' in (error as Error)) return true;
      throw error;
    }
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
}, 60_000);
