import type { Batch, Row } from '@millrace/core';
import type { Operator, OperatorContext } from '@millrace/runtime';

/** Passes on the rows from `offset` up to `end`, and then ends its input. */
export function limit(offset: number, end: number, context: OperatorContext): Operator<Row, Row> {
  const state = context.keyedState<number>('seen', { expires: false });
  if ((state.get(0) ?? 0) >= end) context.endInput();
  return {
    process({ records }): Batch<Row> {
      const seen = state.get(0) ?? 0;
      state.set(0, Math.min(end, seen + records.length));
      if (seen + records.length >= end) context.endInput();
      return { records: records.slice(Math.max(0, offset - seen), Math.max(0, end - seen)) };
    },
  };
}
