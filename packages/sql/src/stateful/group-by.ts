import type { Batch, Row } from '@millrace/core';
import type { Operator, OperatorContext } from '@millrace/runtime';
import { isRetraction, Output } from '../operators/output.js';
import type { Aggregator, Group } from './aggregator.js';

function sameValues(a: Row, b: Row): boolean {
  for (let index = 0; index < a.length; index++) if (!Object.is(a[index], b[index])) return false;
  return true;
}

/**
 * GROUP BY with no window: each row updates its group's result at once. When keys can expire, an
 * unchanged result is sent too, so that what is kept of it downstream lives as long.
 */
export function groupBy(
  aggregator: Aggregator,
  expires: boolean,
  context: OperatorContext,
): Operator<Row, Row> {
  const groups = context.keyedState<Group>('groups');
  const occurrences = context.keyedState<number>('distinct');
  return {
    process({ records, kinds }): Batch<Row> {
      const out = new Output();
      for (let index = 0; index < records.length; index++) {
        const row = records[index] as Row;
        const retract = isRetraction(kinds?.[index]);
        const key = aggregator.keyOf(row);
        const known = groups.get(key);
        // The row was added before the stream's start, or its group has expired.
        if (!known && retract) continue;

        const before = known && aggregator.result(key, known);
        const group = known ?? aggregator.start();
        const hasRows = aggregator.apply(group, row, retract, key, occurrences);
        const after = hasRows ? aggregator.result(key, group) : undefined;
        if (after) groups.set(key, group);
        else groups.delete(key);
        if (expires || !before || !after || !sameValues(before, after)) out.change(before, after);
      }
      return out.take();
    },
  };
}
