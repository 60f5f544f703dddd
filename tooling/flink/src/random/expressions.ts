import fc from 'fast-check';
import type { Question } from '../case.js';
import { rowOf, SCALARS } from './columns.js';

type Family = 'int' | 'decimal' | 'double' | 'text' | 'test' | 'time';

const ROWS = 10;
const WIDTH = 12;
const DEPTH = 2;

const LEAVES: Readonly<Record<Family, readonly string[]>> = {
  int: ['tiny', 'small', 'whole', 'big'],
  decimal: ['price', 'wide'],
  double: ['ratio'],
  text: ['words'],
  test: ['flag'],
  time: ['moment', 'CAST(dated AS TIMESTAMP(3))'],
};

const forEach = (families: readonly Family[], form: string): string[] =>
  families.map((family) => form.replaceAll('@', `<${family}>`));
const choices = (family: Family): string[] =>
  forEach([family], 'CASE WHEN <test> THEN @ ELSE @ END').concat(forEach([family], 'COALESCE(@, @)'));
const ORDERED: readonly Family[] = ['int', 'decimal', 'double', 'text', 'time'];

/** `<family>` stands for any expression of that family. No form can fail, since one failure ends a whole query. */
const FORMS: Readonly<Record<Family, readonly string[]>> = {
  int: [
    ...['+', '-', '*'].map((sign) => `(<int> ${sign} <int>)`),
    ...[
      '(<int> / 7)',
      'MOD(<int>, 5)',
      'ABS(<int>)',
      'CAST(<int> AS SMALLINT)',
      'CAST(<int> AS BIGINT)',
      'TRY_CAST(<text> AS INT)',
    ],
    ...[
      'CHAR_LENGTH(<text>)',
      "POSITION('a' IN <text>)",
      'HOUR(<time>)',
      'DAYOFYEAR(<time>)',
      'EXTRACT(YEAR FROM <time>)',
    ],
    ...choices('int'),
  ],
  decimal: [
    ...['+', '-', '*'].flatMap((sign) => [`(<decimal> ${sign} <decimal>)`, `(<decimal> ${sign} <int>)`]),
    ...[
      '(<decimal> / 3)',
      'ROUND(<decimal>, 1)',
      'FLOOR(<decimal>)',
      'ABS(<decimal>)',
      'CAST(<int> AS DECIMAL(20, 1))',
    ],
  ],
  double: [
    '(<double> + <double>)',
    '(<double> / 4)',
    'CAST(small AS DOUBLE)',
    'CEIL(<double>)',
    'SQRT(ABS(<double>))',
    ...choices('double'),
  ],
  text: [
    ...[
      '(<text> || <text>)',
      'UPPER(<text>)',
      'TRIM(<text>)',
      'REVERSE(<text>)',
      'SUBSTRING(<text> FROM 2 FOR 5)',
      'LEFT(<text>, 3)',
    ],
    ...[
      "REPLACE(<text>, 'a', '<>')",
      "LPAD(<text>, 8, '*')",
      "CONCAT_WS('|', <text>, <text>)",
      'MD5(<text>)',
      'TO_BASE64(<text>)',
    ],
    "DATE_FORMAT(<time>, 'yyyy-MM-dd HH:mm')",
    ...forEach(['int', 'decimal', 'time', 'test'], 'CAST(@ AS STRING)'),
    ...choices('text'),
  ],
  test: [
    ...[
      '(<test> AND <test>)',
      '(<test> OR <test>)',
      '(NOT <test>)',
      "(<text> LIKE '%a_%')",
      '(<int> IN (1, 2, 3))',
      '(<int> <= <decimal>)',
    ],
    ...['(@ < @)', '(@ IS NULL)', '(@ IS DISTINCT FROM @)'].flatMap((form) => forEach(ORDERED, form)),
  ],
  time: [
    "(<time> + INTERVAL '90' MINUTE)",
    "(<time> - INTERVAL '1' MONTH)",
    'FLOOR(<time> TO HOUR)',
    'TIMESTAMPADD(DAY, 40, <time>)',
    ...choices('time'),
  ],
};

function expression(family: Family, depth: number): fc.Arbitrary<string> {
  if (depth === 0) return fc.constantFrom(...LEAVES[family]);
  return fc.constantFrom(...FORMS[family]).chain((form) => {
    const parts = form
      .split(/<([a-z]+)>/)
      .map((part, index) => (index % 2 === 0 ? fc.constant(part) : expression(part as Family, depth - 1)));
    return fc.tuple(...parts).map((texts) => texts.join(''));
  });
}

const { columns, json } = rowOf(SCALARS);
const anyExpression = fc
  .constantFrom(...(Object.keys(FORMS) as Family[]))
  .chain((family) => expression(family, DEPTH));

/** Random expressions over random rows. Values come from a table, since Flink folds constants differently. */
export const expressionQuestions: fc.Arbitrary<Question> = fc
  .tuple(
    fc.array(anyExpression, { minLength: WIDTH, maxLength: WIDTH }),
    fc.array(json, { minLength: ROWS, maxLength: ROWS }),
  )
  .map(([expressions, records]) => ({
    source: { columns, options: { format: 'json' }, records },
    query: `SELECT ${expressions.map((text, index) => `${text} AS e${index}`).join(', ')} FROM t`,
  }));
