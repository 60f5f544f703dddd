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

export interface Materialization {
  readonly sinkKey: Evaluator;
  /** Equal for a row and its retraction. */
  readonly identity: Evaluator;
  /** The identity is a key of the result, so a row that comes again replaces the one held. */
  readonly unique: boolean;
}

/**
 * For a sink whose key several rows of the result can share. The sink shows the newest of them, and
 * when that is retracted, the one before it.
 */
export function materialize(
  { sinkKey, identity, unique }: Materialization,
  context: OperatorContext,
): Operator<Row, Row> {
  const shared = context.keyedState<Row[]>('rows');
  const remove = (rows: Row[], row: Row): void => {
    const gone = identity(row);
    const place = rows.findIndex((each) => identity(each) === gone);
    if (place >= 0) rows.splice(place, 1);
  };
  return {
    process({ records, kinds }): Batch<Row> {
      const out = new Output();
      for (const [index, row] of records.entries()) {
        const kind = kinds?.[index];
        const key = sinkKey(row);
        const rows = shared.get(key) ?? [];
        const shown = rows.at(-1);
        if (unique || isRetraction(kind)) remove(rows, row);
        if (!isRetraction(kind)) rows.push(row);

        const next = rows.at(-1);
        if (next) shared.set(key, rows);
        else shared.delete(key);
        // A retraction passes even if nothing was held: the sink may have the row from before this state began.
        if (!next || !shown) out.push(row, kind);
        else if (next !== shown) out.push(next, '+U');
      }
      return out.take();
    },
  };
}
