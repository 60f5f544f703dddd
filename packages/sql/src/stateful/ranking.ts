import type { Batch, Row, Value } from '@millrace/core';
import type { Operator, OperatorContext } from '@millrace/runtime';
import type { Evaluator } from '../expression/index.js';
import { comparator, type Expression } from '../expression/index.js';
import { isRetraction, Output } from '../operators/output.js';
import type { Ordering, Rank } from '../query/relation.js';
import { rowIdentity, stateKey } from './keys.js';
import type { WindowContents } from './windowed.js';

type Compare = (a: Row, b: Row) => number;

function compareBy({ expression, descending, nullsFirst }: Ordering, valueIn: Evaluator): Compare {
  const compare = comparator(expression.type) as (a: Value, b: Value) => number;
  return (left, right) => {
    const a = valueIn(left);
    const b = valueIn(right);
    if (a !== null && b !== null) return descending ? compare(b, a) : compare(a, b);
    return a === b ? 0 : (a === null) === nullsFirst ? -1 : 1;
  };
}

/** Keeps the rows of one partition in order: all of them if any can be retracted, and else only the leaders. */
export class Ranking implements WindowContents {
  readonly keyOf: Evaluator;
  readonly #rank: Rank;
  readonly #retracts: boolean;
  readonly #numbered: boolean;
  readonly #order: readonly Compare[];
  readonly #identity: Evaluator;
  /** Of rows with the same time, the last to arrive counts as the latest. */
  readonly #newWinsTies: boolean;

  constructor(
    rank: Rank,
    compile: (expression: Expression) => Evaluator,
    how: { retracts: boolean; numbered: boolean },
  ) {
    this.keyOf = stateKey(rank.partitionBy.map(compile));
    this.#rank = rank;
    this.#retracts = how.retracts;
    this.#numbered = how.numbered;
    this.#order =
      rank.byTime === 'processing' ? [] : rank.orderBy.map((key) => compareBy(key, compile(key.expression)));
    this.#identity = rowIdentity(rank.input.columns);
    this.#newWinsTies = rank.byTime !== undefined && rank.orderBy[0]?.descending === true;
  }

  start(): Row[] {
    return [];
  }

  apply(state: Value[], row: Row, retract: boolean): boolean {
    const rows = state as Row[];
    if (retract) {
      const gone = this.#identity(row);
      let index = this.#position(rows, row, true);
      while (index < rows.length && this.#identity(rows[index] as Row) !== gone) index++;
      rows.splice(index, 1);
    } else {
      rows.splice(this.#position(rows, row, this.#newWinsTies), 0, row);
      if (!this.#retracts && rows.length > this.#rank.end) rows.pop();
    }
    return rows.length > 0;
  }

  emit(_key: Value, state: Value[], _end: number, out: Output): void {
    this.emitChanges([], this.leaders(state), out);
  }

  leaders(state: Value[]): Row[] {
    return (state as Row[]).slice(this.#rank.offset, this.#rank.end);
  }

  emitChanges(before: readonly Row[], after: readonly Row[], out: Output): void {
    if (this.#numbered || this.#rank.end === 1) {
      for (let place = 0; place < before.length || place < after.length; place++) {
        if (before[place] !== after[place]) out.change(this.#at(before, place), this.#at(after, place));
      }
      return;
    }
    // With no numbers to correct, a row that only moves need not be sent again.
    const [old, current] = [new Set(before), new Set(after)];
    for (const row of before) if (!current.has(row)) out.push(row, '-D');
    for (const row of after) if (!old.has(row)) out.push(row);
  }

  #at(rows: readonly Row[], place: number): Row | undefined {
    const row = rows[place];
    return row && this.#numbered ? [...row, this.#rank.offset + place + 1] : row;
  }

  /** Where a row belongs: before or after the rows that it ties with. */
  #position(rows: readonly Row[], row: Row, beforeTies: boolean): number {
    let low = 0;
    let high = rows.length;
    while (low < high) {
      const middle = (low + high) >>> 1;
      let order = 0;
      for (const compare of this.#order) order ||= compare(row, rows[middle] as Row);
      if (order < 0 || (order === 0 && beforeTies)) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}

/** Deduplication and Top-N with no window: each row that changes the leaders is passed on at once. */
export function topRows(ranking: Ranking, context: OperatorContext): Operator<Row, Row> {
  const partitions = context.keyedState<Value[]>('rows');
  return {
    *process({ records, kinds }): Generator<Batch<Row>> {
      const out = new Output();
      for (let index = 0; index < records.length; index++) {
        // Rows are told apart by reference, and a UNION can bring the same one twice.
        const row = (records[index] as Row).slice();
        const key = ranking.keyOf(row);
        const rows = partitions.get(key) ?? ranking.start();
        const before = ranking.leaders(rows);
        const held = rows.length;
        if (!ranking.apply(rows, row, isRetraction(kinds?.[index]))) partitions.delete(key);
        // A duplicate that loses must not keep its key from expiring.
        else if (rows.length !== held || rows.includes(row)) partitions.set(key, rows);
        ranking.emitChanges(before, ranking.leaders(rows), out);
        if (out.full) yield out.take();
      }
      yield out.take();
    },
  };
}
