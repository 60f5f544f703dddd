import type { Batch, Row } from '@millrace/core';
import type { Operator, OperatorContext } from '@millrace/runtime';
import type { Evaluator } from '../expression/index.js';
import { isRetraction, Output } from '../operators/output.js';

/** Completes a changelog of upserts: each update or delete gets the whole row that it replaces. */
export function normalize(keyOf: Evaluator, context: OperatorContext): Operator<Row, Row> {
  const latest = context.keyedState<Row>('rows');
  return {
    process({ records, kinds }): Batch<Row> {
      const out = new Output();
      for (const [index, row] of records.entries()) {
        const key = keyOf(row);
        const after = isRetraction(kinds?.[index]) ? undefined : row;
        out.change(latest.get(key), after);
        if (after) latest.set(key, after);
        else latest.delete(key);
      }
      return out.take();
    },
  };
}

/**
 * For a sink whose key several rows of the result can share. The sink shows the newest of them, and
 * when that is retracted, the one before it.
 */
export function materialize(
  sinkKey: Evaluator,
  identity: Evaluator,
  context: OperatorContext,
): Operator<Row, Row> {
  const shared = context.keyedState<Row[]>('rows');
  return {
    process({ records, kinds }): Batch<Row> {
      const out = new Output();
      for (const [index, row] of records.entries()) {
        const key = sinkKey(row);
        const rows = shared.get(key) ?? [];
        const shown = rows.at(-1);
        if (isRetraction(kinds?.[index])) {
          const gone = identity(row);
          const place = rows.findIndex((each) => identity(each) === gone);
          if (place >= 0) rows.splice(place, 1);
          const next = rows.at(-1);
          // With nothing held, the sink may still have the row from before this job's state began.
          if (!next) out.push(row, kinds?.[index]);
          else if (next !== shown) out.push(next, '+U');
        } else {
          rows.push(row);
          out.push(row, shown ? '+U' : kinds?.[index]);
        }
        if (rows.length > 0) shared.set(key, rows);
        else shared.delete(key);
      }
      return out.take();
    },
  };
}
