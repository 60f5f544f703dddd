import type { Batch, Row, Value } from '@millrace/core';
import type { Operator, OperatorContext } from '@millrace/runtime';
import type { Evaluator } from '../expression/index.js';
import { isRetraction, Output } from '../operators/output.js';
import type { Aggregator } from './aggregator.js';
import { lateRows, type Windows } from './windows.js';

/** What is kept for each key of each window, and what it gives when the window closes. */
export interface WindowContents {
  readonly keyOf: Evaluator;
  start(): Value[];
  /** Returns whether anything is left. */
  apply(state: Value[], row: Row, retract: boolean): boolean;
  emit(key: Value, state: Value[], end: number, out: Output): void;
}

export function aggregateContents(aggregator: Aggregator, windows: Windows): WindowContents {
  return {
    keyOf: aggregator.keyOf,
    start: () => aggregator.start(),
    apply: (group, row, retract) => aggregator.apply(group, row, retract),
    emit: (key, group, end, out) => out.push(windows.append(aggregator.result(key, group), end)),
  };
}

/** Holds each window until its time has passed, and then gives its result once. */
export function windowed(
  windows: Windows,
  contents: WindowContents,
  context: OperatorContext,
): Operator<Row, Row> {
  const open = context.timedState<Value[]>('windows');
  const countLate = lateRows(context);

  function wakeForNext(): void {
    const end = windows.onEventTime ? undefined : open.nextTime();
    if (end !== undefined) context.wakeAt(windows.deadline(end) + 1);
  }

  function* closeUpTo(time: number): Generator<Batch<Row>> {
    const out = new Output();
    for (
      let end = open.nextTime();
      end !== undefined && windows.deadline(end) <= time;
      end = open.nextTime(end)
    ) {
      for (const [key, state] of open.entries(end)) {
        open.delete(end, key);
        contents.emit(key, state, end, out);
        if (out.full) yield out.take();
      }
    }
    wakeForNext();
    yield out.take();
  }

  wakeForNext();
  return {
    process({ records, kinds }): undefined {
      const watermark = windows.onEventTime ? context.watermark : -Infinity;
      let late = 0;
      windows.tick();
      for (let index = 0; index < records.length; index++) {
        const row = records[index] as Row;
        const retract = isRetraction(kinds?.[index]);
        const key = contents.keyOf(row);
        windows.assign(row);
        let end = windows.lastEnd;
        for (; end > windows.floor && windows.deadline(end) > watermark; end -= windows.slide) {
          const state = open.get(end, key) ?? (retract ? undefined : contents.start());
          if (state && contents.apply(state, row, retract)) open.set(end, key, state);
          else if (state) open.delete(end, key);
        }
        // A row is late only when all of its windows have closed.
        if (end === windows.lastEnd && end > windows.floor) late++;
      }
      countLate(late);
      wakeForNext();
    },
    onWatermark: windows.onEventTime ? closeUpTo : undefined,
    onProcessingTime: (now) => closeUpTo(windows.tick(now) - 1),
    finish: () => closeUpTo(Infinity),
  };
}
