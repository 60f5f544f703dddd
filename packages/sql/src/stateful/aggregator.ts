import type { Row, Value } from '@millrace/core';
import type { Evaluator, Expression } from '../expression/index.js';
import type { Aggregate } from '../query/relation.js';
import { type Accumulator, accumulatorFor } from './aggregate-functions.js';
import { changesSet, joinsSet, type Occurrences } from './distinct.js';
import { stateKey } from './keys.js';

/** The state of one group: that of each call, and last its number of rows. */
export type Group = Value[];

interface Call {
  readonly accumulator: Accumulator;
  readonly argument: Evaluator;
  readonly filter: Evaluator | undefined;
  readonly distinct: boolean;
}

/** Works out all the aggregate calls of a query for one group at a time. */
export class Aggregator {
  readonly keyOf: Evaluator;
  readonly #keyCount: number;
  readonly #calls: readonly Call[];
  readonly #retracts: boolean;

  /** Groups that are to be merged must hold their own DISTINCT values. */
  constructor(
    { keys, calls }: Aggregate,
    compile: (expression: Expression) => Evaluator,
    how: { retracts: boolean; holdsDistinct: boolean },
  ) {
    this.#retracts = how.retracts;
    this.keyOf = stateKey(keys.map(compile));
    this.#keyCount = keys.length;
    this.#calls = calls.map((call) => ({
      accumulator: accumulatorFor(call, how),
      argument: call.argument ? compile(call.argument) : (): Value => true,
      filter: call.filter && compile(call.filter),
      distinct: call.distinct,
    }));
  }

  get canMerge(): boolean {
    return this.#calls.every(({ accumulator }) => accumulator.merge);
  }

  start(): Group {
    return [...this.#calls.map(({ accumulator }) => accumulator.start()), 0];
  }

  /**
   * Adds a row to the group or takes it out. Returns whether the group still has rows.
   * `occurrences` is for an aggregator whose groups do not hold their DISTINCT values.
   */
  apply(group: Group, row: Row, retract: boolean, key: Value, occurrences?: Occurrences): boolean {
    const calls = this.#calls;
    for (let index = 0; index < calls.length; index++) {
      const { accumulator, argument, filter, distinct } = calls[index] as Call;
      const value = filter && filter(row) !== true ? null : argument(row);
      if (value === null) continue;
      if (distinct && occurrences) {
        const entry = [index, key, value];
        const counts = this.#retracts
          ? changesSet(occurrences, entry, retract ? -1 : 1)
          : joinsSet(occurrences, entry);
        if (!counts) continue;
      }
      const state = group[index] as Value;
      group[index] = retract ? (accumulator.remove?.(state, value) as Value) : accumulator.add(state, value);
    }
    const rows = (group[calls.length] as number) + (retract ? -1 : 1);
    group[calls.length] = rows;
    return rows > 0;
  }

  /** Adds the rows of another group to one, and returns it. */
  merge(group: Group, other: Group): Group {
    const calls = this.#calls;
    for (let index = 0; index < calls.length; index++) {
      group[index] = (calls[index] as Call).accumulator.merge?.(
        group[index] as Value,
        other[index] as Value,
      ) as Value;
    }
    group[calls.length] = (group[calls.length] as number) + (other[calls.length] as number);
    return group;
  }

  /** A new row of the group's keys and results. */
  result(key: Value, group: Group): Row {
    const row = this.#keyCount > 1 ? (key as Row).slice() : this.#keyCount === 1 ? [key] : [];
    const calls = this.#calls;
    for (let index = 0; index < calls.length; index++)
      row.push((calls[index] as Call).accumulator.result(group[index] as Value));
    return row;
  }
}
