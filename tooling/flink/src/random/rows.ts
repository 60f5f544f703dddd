import fc from 'fast-check';
import type { Question } from '../case.js';
import { type ColumnKind, orNull, rowOf, SCALARS } from './columns.js';

const ROWS = 12;

const scalar = fc.constantFrom<ColumnKind>(...Object.values(SCALARS));
const arrayOf = ({ type, json }: ColumnKind): ColumnKind => ({
  type: `ARRAY<${type}>`,
  json: fc.array(orNull(json), { maxLength: 3 }).map((items) => `[${items.join()}]`),
});
// One entry, since Flink writes a map in the order of its hash table.
const mapOf = ({ type, json }: ColumnKind): ColumnKind => ({
  type: `MAP<STRING, ${type}>`,
  json: orNull(json).map((value) => `{"k":${value}}`),
});
const named = (kinds: readonly ColumnKind[]): Record<string, ColumnKind> =>
  Object.fromEntries(kinds.map((kind, index) => [`c${index}`, kind]));

function nested(depth: number): fc.Arbitrary<ColumnKind> {
  if (depth === 0) return scalar;
  const inner = nested(depth - 1);
  const row = fc.array(inner, { minLength: 1, maxLength: 3 }).map((kinds) => rowOf(named(kinds)));
  return fc.oneof({ arbitrary: scalar, weight: 4 }, inner.map(arrayOf), inner.map(mapOf), row);
}

/** Random rows of a random schema, read from json and written in each format. */
export const rowQuestions: fc.Arbitrary<Question> = fc.constantFrom('json', 'csv', 'avro').chain((format) =>
  fc.array(format === 'csv' ? scalar : nested(2), { minLength: 4, maxLength: 10 }).chain((kinds) => {
    const { columns, json } = rowOf(named(kinds));
    return fc.array(json, { minLength: ROWS, maxLength: ROWS }).map((records) => ({
      source: { columns, options: { format: 'json' }, records },
      sink: { columns, options: { format } },
      query: 'SELECT * FROM t',
    }));
  }),
);
