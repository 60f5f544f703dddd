import { readFileSync } from 'node:fs';
import { BatchBuilder, Metrics, Payloads } from '@millrace/core';
import { expect, test } from 'vitest';
import { csvFormat, debeziumJsonFormat, jsonFormat, rawFormat, types } from '../src/index.js';
import * as table from '../src/table.js';

const order = types.row({ id: types.bigint, total: types.decimal(10, 2), at: types.timestampLtz(6) });
const record = { id: 2n ** 53n + 1n, total: '100.00', at: '2024-02-29T13:14:15.123456Z' };

test.each([
  [jsonFormat, '{"id":9007199254740993,"total":1E+2,"at":"2024-02-29 13:14:15.123456Z"}'],
  [csvFormat, '9007199254740993,100.00,"2024-02-29 13:14:15.123456Z"'],
])('plain objects keep every digit (%#)', (create, payload) => {
  const format = create(order);
  expect(format.toBytes(record).toString()).toBe(payload);
  expect(format.fromBytes(payload)).toEqual([record]);
});

test('raw takes an object with one property', () => {
  const format = rawFormat(types.row({ n: types.smallint }), { endianness: 'little-endian' });
  expect([...format.toBytes({ n: 1 })]).toEqual([1, 0]);
});

test('change events keep their kinds', () => {
  const format = debeziumJsonFormat(order);
  const payloads = Payloads.of([format.toBytes(record, '-D'), format.toBytes(record)]);
  const out = new BatchBuilder();
  for (const index of [0, 1]) format.decode(payloads, index, out);
  expect(out).toMatchObject({ records: [record, record], kinds: ['-D', '+I'] });
});

test('options, metrics and a logger are taken by property name', () => {
  const [metrics, warnings] = [new Metrics(), []];
  const format = jsonFormat(order, {
    ignoreParseErrors: true,
    metrics,
    logger: { warn: (text) => warnings.push(text) },
  });
  expect(format.fromBytes('oops')).toEqual([]);
  expect([metrics.total('numRowsSkipped'), warnings.length]).toEqual([1, 1]);
});

test('mistakes are named', () => {
  expect(() => jsonFormat(order, { ignoreParseError: true })).toThrow("'ignoreParseErrors'");
  expect(() => jsonFormat({ id: types.int })).toThrow('types.row');
  expect(() => jsonFormat(order).toBytes({ id: 1.5 })).toThrow("'id'");
  expect(() => csvFormat(types.row({ m: types.multiset(types.string) }))).toThrow("column 'm'");
});

test('an option for one direction leaves the other to fail on use', () => {
  const format = debeziumJsonFormat(order, { schemaInclude: true });
  expect(format.fromBytes('')).toEqual([]);
  expect(() => format.toBytes(record)).toThrow('for reading only');
});

test('the manifest lists every format', () => {
  const { millrace } = JSON.parse(readFileSync(new URL('../package.json', import.meta.url), 'utf8'));
  expect(millrace.factories.map((entry) => Reflect.get(table, entry.export))).toEqual(table.builtInFormats);
  expect(millrace.factories.map((entry) => entry.identifier)).toEqual(
    table.builtInFormats.map((format) => format.identifier),
  );
});
