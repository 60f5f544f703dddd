import { type Row, type RowType, types } from '@millrace/core';
import { toUserValue } from '@millrace/core/values';
import { parse } from '#grammar';
import {
  bindExpression,
  compileExpression,
  type EvaluationContext,
  type ExpressionNode,
  type Scope,
} from '../../src/expression/index.js';

const rowType: RowType = types.row({
  i: types.int,
  b: types.bigint,
  s: types.string,
  p: types.string,
  m: types.decimal(10, 2),
  ts: types.timestamp(3),
  a: types.array(types.int),
});

const row: Row = [7, 2n ** 62n, 'secret', '(', 150n, 0, [1, null]];

export function bind(sql: string, more: Partial<Scope> = {}) {
  return bindExpression(parse(sql, { startRule: 'Expression' }) as ExpressionNode, {
    resolve([name]) {
      const index = rowType.fields.findIndex((field) => field.name === name);
      return index < 0 ? undefined : { index, type: rowType.fields[index].type, used: 1 };
    },
    ...more,
  });
}

/** Compiles to a function from changes to `row`, by column name, to the result as programs see it. */
export function compile(sql: string, more: Partial<Scope & EvaluationContext> = {}) {
  const expression = bind(sql, more);
  const evaluate = compileExpression(expression, {
    timeZone: 'UTC',
    locate: (at) => `offset ${at}`,
    ...more,
  });
  return (changes: Record<string, unknown> = {}) => {
    const changed = rowType.fields.map(({ name }, index) => (name in changes ? changes[name] : row[index]));
    return toUserValue(expression.type)(evaluate(changed as Row));
  };
}

export function run(sql: string, more: Partial<Scope & EvaluationContext> = {}) {
  return compile(sql, more)();
}
