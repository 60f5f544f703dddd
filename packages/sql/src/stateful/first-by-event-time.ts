import type { Batch, Row } from '@millrace/core';
import type { Operator, OperatorContext } from '@millrace/runtime';
import type { Evaluator } from '../expression/index.js';
import { Output } from '../operators/output.js';
import { lateRows } from './windows.js';

/** Keeps each key's earliest row. It is held until the watermark shows that no earlier one can come, so it is never retracted. */
export function firstByEventTime(
  keyOf: Evaluator,
  timeOf: (row: Row) => number,
  context: OperatorContext,
): Operator<Row, Row> {
  const earliest = context.keyedState<number>('times');
  const held = context.timedState<Row>('held');
  const countLate = lateRows(context);

  function* release(watermark: number): Generator<Batch<Row>> {
    const out = new Output();
    for (let time = held.nextTime(); time !== undefined && time <= watermark; time = held.nextTime(time)) {
      for (const [key, row] of held.entries(time)) {
        held.delete(time, key);
        out.push(row);
        if (out.full) yield out.take();
      }
    }
    yield out.take();
  }

  return {
    process({ records }): Iterable<Batch<Row>> {
      const { watermark } = context;
      let late = 0;
      for (const row of records) {
        const time = timeOf(row);
        if (time < watermark) {
          late++;
          continue;
        }
        const key = keyOf(row);
        const known = earliest.get(key);
        if (known !== undefined && known <= time) continue;
        if (known !== undefined) held.delete(known, key);
        earliest.set(key, time);
        held.set(time, key, row);
      }
      countLate(late);
      return release(watermark);
    },
    onWatermark: release,
  };
}
