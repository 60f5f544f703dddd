import { type DataType, types, type Value } from '@millrace/core';
import {
  BOOLEAN,
  coerceAll,
  type FunctionDefinition,
  type FunctionTable,
  INT,
  makeCall,
  overloads,
  STRING,
  typesOf,
} from '../call/define.js';
import { prepared, signature, simple } from '../call/signature.js';
import { strictCall } from '../call/strict.js';
import { coerce, isAssignable } from '../casts/cast.js';
import { type Expression, nth } from '../expression.js';
import { commonType } from '../types/common-type.js';
import { familyOf, partsOf, withNullable } from '../types/families.js';
import { comparator, equality, keyOf, mapBuilder } from '../values/compare.js';

const elementOf = (collection: DataType): DataType => nth(partsOf(collection), 0);
const valueTypeOf = (map: DataType): DataType => nth(partsOf(map), 1);
const arrayOf = (element: DataType): DataType => types.notNull(types.array(element));
const sameType = (type: DataType): DataType => type;

function distinct(array: Value[], element: DataType): Value[] {
  const key = keyOf(element);
  return [...new Map(array.map((value) => [key(value), value])).values()];
}

/** A function of an array and one more element, which may be NULL. */
function withElement(
  result: (array: DataType, element: DataType) => DataType,
  apply: (array: Value[], element: Value, equal: (a: Value, b: Value) => boolean) => Value,
): FunctionDefinition {
  return {
    takes: ['array, a value that fits its elements'],
    bind(call) {
      const [array, value] = call.args;
      if (array?.type.kind !== 'ARRAY' || !value || call.args.length > 2) return undefined;
      const { element } = array.type;
      const strings = familyOf(element) === 'string' && familyOf(value.type) === 'string';
      const shared =
        (strings || isAssignable(value.type, element)) && commonType([element, value.type], 'widest');
      if (!shared) return undefined;
      const args = [coerce(array, types.array(shared), call.at), coerce(value, shared, call.at)];
      const type = result({ ...array.type, element: withNullable(shared, element.nullable) }, value.type);
      const equal = equality(shared);
      return makeCall(
        { ...call, args },
        withNullable(type, type.nullable || array.type.nullable),
        ({ operands }) => {
          const [readArray, readValue] = [nth(operands, 0).evaluate, nth(operands, 1).evaluate];
          return (row) => {
            const values = readArray(row) as Value[] | null;
            return values && apply(values, readValue(row), equal);
          };
        },
      );
    },
  };
}

function extended(array: DataType, added: DataType): DataType {
  const type = types.array(withNullable(elementOf(array), elementOf(array).nullable || added.nullable));
  return withNullable(type, added.nullable);
}

/** A function of several collections, which are first brought to one type. */
function combining<T extends Value>(
  parameters: Parameters<typeof signature>[0],
  combine: (part: DataType) => (...collections: T[]) => Value,
): FunctionDefinition {
  return signature(parameters, (call) => {
    const type = commonType(typesOf(call.args), 'widest');
    return type && strictCall(coerceAll(call, type), type, () => combine(elementOf(type)));
  });
}

function filteredBy(keepShared: boolean): FunctionDefinition {
  return combining<Value[]>(['array', 'array'], (element) => (array, other) => {
    const key = keyOf(element);
    const keys = new Set(other.map(key));
    return distinct(
      array.filter((value) => keys.has(key(value)) === keepShared),
      element,
    );
  });
}

/** The order of an array's elements, if they have one. */
function elementOrder(array: Expression): ((a: Value, b: Value) => number) | undefined {
  const element = elementOf(array.type);
  return partsOf(element).length === 0 ? comparator(element) : undefined;
}

function extreme(direction: 1 | -1): FunctionDefinition {
  return signature(['array'], (call) => {
    const compare = elementOrder(nth(call.args, 0));
    if (!compare) return undefined;
    const pick = (best: Value, value: Value): Value =>
      best === null || (value !== null && compare(value, best) * direction > 0) ? value : best;
    const type = withNullable(elementOf(nth(call.args, 0).type), true);
    return strictCall(call, type, () => (array: Value[]) => array.reduce(pick, null));
  });
}

/** Both ends count from 1, or from the end if negative, and are included. Zero stands for 1. */
function slice(array: Value[], start: number, end = array.length): Value[] {
  const place = (index: number): number => (index < 0 ? array.length + index + 1 : index || 1);
  return array.slice(Math.max(place(start), 1) - 1, Math.max(place(end), 0));
}

export const COLLECTION_FUNCTIONS: FunctionTable = {
  CARDINALITY: overloads(
    simple(['array'], INT, (array) => array.length),
    simple(['map'], INT, (map) => map.size),
  ),
  ELEMENT: prepared(
    ['array'],
    elementOf,
    ({ fail }) =>
      (array) =>
        array.length > 1 ? fail('The array has more than one element.') : (array[0] ?? null),
  ),

  ARRAY_CONTAINS: withElement(
    () => BOOLEAN,
    (array, wanted, equal) => array.some((value) => equal(value, wanted)),
  ),
  ARRAY_POSITION: withElement(
    (_, wanted) => withNullable(INT, wanted.nullable),
    (array, wanted, equal) => (wanted === null ? null : array.findIndex((value) => equal(value, wanted)) + 1),
  ),
  ARRAY_REMOVE: withElement(sameType, (array, unwanted, equal) =>
    array.filter((value) => !equal(value, unwanted)),
  ),
  ARRAY_APPEND: withElement(extended, (array, value) => [...array, value]),
  ARRAY_PREPEND: withElement(extended, (array, value) => [value, ...array]),

  ARRAY_CONCAT: combining<Value[]>(
    ['array...'],
    () =>
      (...arrays) =>
        arrays.flat(),
  ),
  ARRAY_UNION: combining<Value[]>(['array', 'array'], (element) => (a, b) => distinct([...a, ...b], element)),
  ARRAY_EXCEPT: filteredBy(false),
  ARRAY_INTERSECT: filteredBy(true),
  ARRAY_DISTINCT: prepared(
    ['array'],
    sameType,
    ({ type }) =>
      (array) =>
        distinct(array, elementOf(type)),
  ),
  ARRAY_REVERSE: simple(['array'], sameType, (array) => array.toReversed()),
  ARRAY_SLICE: simple(['array', 'integer', 'integer?'], sameType, slice),
  ARRAY_MAX: extreme(1),
  ARRAY_MIN: extreme(-1),

  ARRAY_SORT: signature(['array', 'boolean?', 'boolean?'], (call) => {
    const compare = elementOrder(nth(call.args, 0));
    if (!compare) return undefined;
    return strictCall(
      call,
      nth(call.args, 0).type,
      () =>
        (array: Value[], ascending = true, nullsFirst = ascending) => {
          const nulls = array.filter((value) => value === null);
          const sorted = array
            .filter((value) => value !== null)
            .sort(ascending ? compare : (a, b) => compare(b, a));
          return nullsFirst ? [...nulls, ...sorted] : [...sorted, ...nulls];
        },
    );
  }),

  ARRAY_JOIN: signature(['array', 'string', 'string?'], (call) => {
    if (familyOf(elementOf(nth(call.args, 0).type)) !== 'string') return undefined;
    return strictCall(
      call,
      STRING,
      () => (array: Value[], separator: string, forNull?: string) =>
        array.flatMap((value) => value ?? forNull ?? []).join(separator),
    );
  }),

  MAP_KEYS: simple(
    ['map'],
    (map) => arrayOf(elementOf(map)),
    (map) => [...map.keys()],
  ),
  MAP_VALUES: simple(
    ['map'],
    (map) => arrayOf(valueTypeOf(map)),
    (map) => [...map.values()],
  ),
  MAP_ENTRIES: simple(
    ['map'],
    (map) => arrayOf(types.row({ key: elementOf(map), value: valueTypeOf(map) })),
    (map) => [...map],
  ),
  MAP_UNION: combining<Map<Value, Value>>(['map...'], (key) => {
    const build = mapBuilder(key);
    // A later map's values win, and as in Flink its keys come first.
    return (...maps) => build([...maps.toReversed(), ...maps].flatMap((map) => [...map]));
  }),
  MAP_FROM_ARRAYS: prepared(
    ['array', 'array'],
    (keys, values) => types.notNull(types.map(elementOf(keys), elementOf(values))),
    ({ type, fail }) => {
      const build = mapBuilder(elementOf(type));
      return (keys, values) =>
        keys.length === values.length
          ? build(keys.map((key, index) => [key, nth(values, index)]))
          : fail(`There are ${keys.length} keys and ${values.length} values.`);
    },
  ),
};
