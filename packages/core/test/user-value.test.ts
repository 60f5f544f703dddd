import { expect, it } from 'vitest';
import { types } from '../src/index.js';
import { fromUserValue, toUserValue } from '../src/values/index.js';

it.each([
  [types.bigint, 5, 5n],
  [types.bigint, 2n ** 63n - 1n, 2n ** 63n - 1n],
  [types.decimal(5, 2), -150n, '-1.50'],
  [types.date, -1, '1969-12-31'],
  [types.time(3), 1500, '00:00:01.500'],
  [types.timestamp(9), -1n, '1969-12-31T23:59:59.999999999'],
  [types.timestampLtz(3), 1, '1970-01-01T00:00:00.001Z'],
  [types.array(types.bigint), [1, null], [1n, null]],
  [types.multiset(types.date), new Map([[0, 2]]), new Map([['1970-01-01', 2]])],
  [types.row({ a: types.int, b: types.bytes }), [null, Uint8Array.of(1)], { a: null, b: Uint8Array.of(1) }],
])('converts both ways: case %#', (type, value, user) => {
  expect(toUserValue(type)(value)).toEqual(user);
  expect(fromUserValue(type)(user)).toEqual(value);
});

it.each([
  [types.bigint, '9007199254740993', 9007199254740993n],
  [types.int, 7n, 7],
  [types.decimal(5, 2), 1.005, 101n],
  [types.date, new Date(86_400_001), 1],
  [types.timestamp(6), new Date(1), 1_000_000n],
  [types.timestampLtz(0), '1970-01-01 01:00:01.9+01:00', 1000],
  [types.map(types.int, types.string), { 1: 'a' }, new Map([[1, 'a']])],
  [types.row({ a: types.int, toString: types.int }), {}, [null, null]],
])('takes an equivalent form: case %#', (type, user, value) => {
  expect(fromUserValue(type)(user)).toEqual(value);
});

it.each([
  [types.tinyint, 128],
  [types.int, 1.5],
  [types.bigint, 2 ** 53],
  [types.decimal(3, 2), '10'],
  [types.date, '2023-02-29'],
  [types.timestampLtz(3), '2024-01-01T00:00:00'],
  [types.timestamp(3), new Date(Number.NaN)],
  [types.notNull(types.string), undefined],
  [types.row({ a: types.int }), Promise.resolve({})],
])('refuses what does not fit: case %#', (type, user) => {
  expect(() => fromUserValue(type)(user)).toThrow(/does not fit/);
});

it('names the field and not the value', () => {
  const convert = fromUserValue(types.row({ a: types.array(types.row({ b: types.int })) }), 'The record');
  expect(() => convert({ a: [{ b: 'secret' }] })).toThrow(
    "The record has a field 'a[].b' that does not fit INT: expected a whole number of at most 32 bits, got a value of type string.",
  );
});

it('treats __proto__ as a field', () => {
  const type = types.row([{ name: '__proto__', type: types.row({ x: types.int }) }]);
  const object = toUserValue(type)([[1]]);
  expect(JSON.stringify(object)).toBe('{"__proto__":{"x":1}}');
  expect(fromUserValue(type)(object)).toEqual([[1]]);
});
