import { types } from '@millrace/core';
import { expect, test } from 'vitest';
import { datagenFactory } from '../../src/tables/index.js';
import { fixture, planTable, rowsOf } from './support.js';

const prefixed = (name, options) =>
  Object.fromEntries(Object.entries(options).map(([key, value]) => [`fields.${name}.${key}`, String(value)]));
const plan = (type, options, rest = { 'number-of-rows': '300' }) =>
  planTable(datagenFactory, { v: type }, { ...prefixed('v', options), ...rest });
const values = async (type, options = {}) =>
  (await rowsOf(plan(type, options).create())).map(([value]) => value);
const distinct = (list) => [...new Set(list)].sort();
const SEQUENCE = { kind: 'sequence', start: 1, end: 5 };

test.each([
  [types.int, 5],
  [types.double, 5],
  [types.decimal(3, 2), 500n],
  [types.string, '5'],
  [types.bytes, Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 5)],
])('a sequence ends the table (%#)', async (type, last) => {
  expect((await values(type, SEQUENCE)).slice(4)).toEqual([last]);
});

test('numbers stay within their bounds, ends included', async () => {
  expect(distinct(await values(types.tinyint, { min: 1, max: 3 }))).toEqual([1, 2, 3]);
  expect(distinct(await values(types.bigint, { min: 2n ** 63n - 2n }))).toEqual([
    2n ** 63n - 2n,
    2n ** 63n - 1n,
  ]);
  expect(distinct(await values(types.decimal(5, 2), { min: 1.5, max: 1.51 }))).toEqual([150n, 151n]);
  expect(distinct((await values(types.float, { min: -1, max: 1 })).map(Math.floor))).toEqual([-1, 0]);
  expect((await values(types.double)).every(Number.isFinite)).toBe(true);
});

test('lengths are fixed unless they are to vary', async () => {
  const lengths = async (type, options) =>
    distinct((await values(type, options)).map(({ length }) => length));
  expect(await lengths(types.string)).toEqual([100]);
  expect(await lengths(types.char(3))).toEqual([3]);
  expect(await lengths(types.bytes, { length: 2 })).toEqual([2]);
  expect(await lengths(types.varchar(3), { 'var-len': true })).toEqual([1, 2, 3]);
});

test('nested fields take options by their path', async () => {
  const type = types.row({ list: types.array(types.int), map: types.map(types.string, types.boolean) });
  const options = {
    'list.length': 2,
    'list.element.min': 7,
    'list.element.max': 7,
    'map.key.length': 0,
    'map.value.null-rate': 1,
  };
  expect((await values(type, options))[0]).toEqual([[7, 7], new Map([['', null]])]);
});

test('timestamps reach back as far as max-past', async () => {
  const before = Date.now();
  const times = await values(types.timestamp(3), { 'max-past': '10 d' });
  expect(Math.min(...times)).toBeGreaterThanOrEqual(before - 10 * 86_400_000);
  expect(Math.min(...times)).toBeLessThan(before - 86_400_000);
  expect(Math.max(...times)).toBeLessThanOrEqual(Date.now());
});

test('rows-per-second holds rows back, and a table with no end stops on abort', async () => {
  const planned = plan(types.int, {}, { 'rows-per-second': '2' });
  const [stop, start, sizes] = [new AbortController(), performance.now(), []];
  for await (const { records } of planned.create().read({ signal: stop.signal })) {
    if (sizes.push(records.length) === 2) stop.abort();
  }
  expect([planned.bounded, sizes]).toEqual([false, [2, 2]]);
  expect(performance.now() - start).toBeGreaterThan(900);
  expect(await rowsOf(planned.create(), { untilCaughtUp: true })).toHaveLength(2);
});

test('subtasks share a sequence, and version 1 of the state resumes it', async () => {
  const planned = plan(types.int, SEQUENCE, {});
  expect([await rowsOf(planned.create(0, 2)), await rowsOf(planned.create(1, 2))].flat(2)).toEqual([
    1, 3, 5, 2, 4,
  ]);
  const source = planned.create();
  expect(await rowsOf(source, { state: fixture('datagen-v1.json') })).toEqual([[4], [5]]);
  expect(await rowsOf(planned.create(), { state: source.snapshot() })).toEqual([]);
});

test.each([
  [types.int, { minn: 1 }, "Did you mean 'fields.v.min'"],
  [types.int, { length: 1 }, "Unknown option 'fields.v.length'"],
  [types.int, { min: 2, max: 1 }, 'greater than the maximum'],
  [types.tinyint, { max: 128 }, 'fits TINYINT'],
  [types.int, { kind: 'sequence', start: 1 }, "'fields.v.end' is required"],
  [types.boolean, SEQUENCE, 'cannot be sequence'],
  [types.varchar(2), { length: 3 }, 'at most 2'],
  [types.char(2), { 'var-len': true }, 'length is fixed'],
  [types.notNull(types.int), { 'null-rate': 0.5 }, 'NOT NULL'],
])('a bad field option is refused (%#)', (type, options, message) => {
  expect(() => plan(type, options)).toThrow(message);
});
