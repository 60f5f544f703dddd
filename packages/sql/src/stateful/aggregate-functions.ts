import { type DataType, type Long, types, type Value } from '@millrace/core';
import { toLong } from '@millrace/core/values';
import {
  adder,
  averageType,
  comparator,
  divideDecimal,
  expressionText,
  keyOf,
  sumType,
} from '../expression/index.js';
import type { AggregateCall } from '../query/relation.js';

/** Folds values that are not NULL into a state. `add` and `remove` may change the state in place, and return it. */
export interface Accumulator<State extends Value = Value> {
  start(): State;
  add(state: State, value: Value): State;
  /** Absent from those made for input that only grows. */
  remove?(state: State, value: Value): State;
  /** Adds what another state holds, and leaves that one as it is. Absent where the order of values matters. */
  merge?(state: State, other: State): State;
  result(state: State): Value;
}

interface AggregateFunction {
  /** Undefined when the function does not take the type. */
  resultType(argument: DataType | undefined): DataType | undefined;
  create(argument: DataType, result: DataType, retracts: boolean): Accumulator;
}

const NUMERIC = ['TINYINT', 'SMALLINT', 'INT', 'BIGINT', 'FLOAT', 'DOUBLE', 'DECIMAL'];
const UNORDERED = ['ARRAY', 'ROW', 'MAP', 'MULTISET', 'NULL'];

const count: Accumulator<number> = {
  start: () => 0,
  add: (state) => state + 1,
  remove: (state) => state - 1,
  merge: (state, other) => state + other,
  result: (state) => state,
};

type Total = [sum: Value, count: number];

function total(type: DataType, finish: (sum: Long, count: number) => Value): Accumulator<Total> {
  const plus = adder(type);
  const change = (state: Total, value: Value, step: number): Total => {
    // The sum is NULL with values in it only after a DECIMAL has overflowed.
    if (state[1] === 0 || value === null) state[0] = value;
    else if (state[0] !== null) state[0] = plus(state[0], value);
    state[1] += step;
    return state;
  };
  return {
    start: () => [null, 0],
    add: (state, value) => change(state, value, 1),
    remove: (state, value) => (state[1] === 0 ? state : change(state, -(value as Long), -1)),
    merge: (state, [sum, values]) => (values === 0 ? state : change(state, sum, values)),
    result: ([sum, values]) => (values === 0 || sum === null ? null : finish(sum as Long, values)),
  };
}

function average(argument: DataType, result: DataType): Accumulator<Total> {
  if (argument.kind === 'DECIMAL') {
    return total(sumType(argument) as DataType, (sum, values) =>
      divideDecimal(sum as bigint, argument.scale, BigInt(values), 0, result),
    );
  }
  if (argument.kind === 'DOUBLE') return total(types.double, (sum, values) => (sum as number) / values);
  if (argument.kind === 'FLOAT')
    return total(types.double, (sum, values) => Math.fround((sum as number) / values));
  return total(types.bigint, (sum, values) =>
    typeof sum === 'bigint' ? toLong(sum / BigInt(values)) : (sum - (sum % values)) / values,
  );
}

/** Keeps one value. `replaces` says whether a new one takes its place. */
function holding(replaces: (value: Value, held: Value) => boolean): Accumulator {
  return {
    start: () => null,
    add: (held, value) => (held === null || replaces(value, held) ? value : held),
    result: (held) => held,
  };
}

type Tallied = [inner: Value, entries: Map<Value, [value: Value, count: number]>];

/** Counts each value, and tells `inner` only of its first coming and its last going. */
function tallied(
  type: DataType,
  inner: Accumulator,
  without: (state: Tallied, value: Value) => Value,
): Accumulator<Tallied> {
  const key = keyOf(type);
  const add = (state: Tallied, value: Value, times = 1): Tallied => {
    const entry = state[1].get(key(value));
    if (entry) entry[1] += times;
    else {
      state[1].set(key(value), [value, times]);
      state[0] = inner.add(state[0], value);
    }
    return state;
  };
  const merge = (state: Tallied, other: Tallied): Tallied => {
    for (const [value, times] of other[1].values()) add(state, value, times);
    return state;
  };
  return {
    start: () => [inner.start(), new Map()],
    add,
    merge: inner.merge && merge,
    remove(state, value): Tallied {
      const entry = state[1].get(key(value));
      if (entry && --entry[1] === 0) {
        state[1].delete(key(value));
        state[0] = without(state, value);
      }
      return state;
    },
    result: (state) => inner.result(state[0]),
  };
}

function extreme(sign: 1 | -1): AggregateFunction {
  return {
    resultType: (argument) => (argument && !UNORDERED.includes(argument.kind) ? argument : undefined),
    create(argument, _result, retracts): Accumulator {
      const compare = comparator(argument) as (a: Value, b: Value) => number;
      const best = holding((value, held) => sign * compare(value, held) > 0);
      if (!retracts)
        return { ...best, merge: (held, other) => (other === null ? held : best.add(held, other)) };
      return tallied(argument, best, ([held, entries], gone) => {
        if (compare(held, gone) !== 0) return held;
        let next: Value = null;
        for (const [value] of entries.values()) next = best.add(next, value);
        return next;
      });
    },
  };
}

/** The first (0) or last (-1) value in order of arrival. */
function valueAt(position: 0 | -1): AggregateFunction {
  return {
    resultType: (argument) => (argument?.kind === 'NULL' ? undefined : argument),
    create(argument, _result, retracts): Accumulator {
      if (!retracts) return holding(() => position === -1);
      const key = keyOf(argument);
      const list: Accumulator<Value[]> = {
        start: () => [],
        add(values, value): Value[] {
          values.push(value);
          return values;
        },
        remove(values, value): Value[] {
          const gone = key(value);
          const index = values.findIndex((each) => key(each) === gone);
          if (index >= 0) values.splice(index, 1);
          return values;
        },
        result: (values) => values.at(position) ?? null,
      };
      return list;
    },
  };
}

const numeric =
  (resultType: (argument: DataType) => DataType | undefined): AggregateFunction['resultType'] =>
  (argument) =>
    argument && NUMERIC.includes(argument.kind) ? resultType(argument) : undefined;

export const AGGREGATE_FUNCTIONS: ReadonlyMap<string, AggregateFunction> = new Map<string, AggregateFunction>(
  [
    ['COUNT', { resultType: () => types.bigint, create: () => count }],
    ['SUM', { resultType: numeric(sumType), create: (_argument, result) => total(result, (sum) => sum) }],
    ['AVG', { resultType: numeric(averageType), create: average }],
    ['MIN', extreme(-1)],
    ['MAX', extreme(1)],
    ['FIRST_VALUE', valueAt(0)],
    ['LAST_VALUE', valueAt(-1)],
  ],
);

/** With `holdsDistinct`, a DISTINCT call keeps its values in its state. Otherwise it must be given each just once. */
export function accumulatorFor(
  { name, argument, distinct, type }: AggregateCall,
  { retracts, holdsDistinct }: { retracts: boolean; holdsDistinct: boolean },
): Accumulator {
  const argumentType = argument?.type ?? types.boolean;
  const inner = (AGGREGATE_FUNCTIONS.get(name) as AggregateFunction).create(argumentType, type, retracts);
  return distinct && holdsDistinct
    ? tallied(argumentType, inner, ([state], gone) => inner.remove?.(state, gone) ?? null)
    : inner;
}

export function callText(
  { name, argument, distinct, filter }: AggregateCall,
  columnNames?: readonly string[],
): string {
  const text = `${name}(${distinct ? 'DISTINCT ' : ''}${argument ? expressionText(argument, columnNames) : '*'})`;
  return filter ? `${text} FILTER (WHERE ${expressionText(filter, columnNames)})` : text;
}
