import { readFileSync } from 'node:fs';
import { registerClass, types, unknownOptionKeys } from '@millrace/core';
import { until } from '@millrace-tooling/emulators';
import { describe, expect, test } from 'vitest';
import { dynamoDbSinkFactory } from '../src/table/index.js';
import { compileRowEncoder } from '../src/table/row-encoder.js';
import { toRequest, WriteMaker } from '../src/write/write.js';
import { plan, setUp } from './helpers.js';

const { string, int, double, array, map, row } = types;
const COLUMNS = { id: string, v: int };
const NOON = Date.UTC(2022, 10, 10, 12);
const rowsOf = (count) => ({ records: Array.from({ length: count }, (_, index) => [`k${index}`, index]) });

describe('options', () => {
  const inFlink = JSON.parse(readFileSync(new URL('fixtures/flink-options.json', import.meta.url), 'utf8'));

  test.each(Object.entries(inFlink))("%s is declared with Flink's default", (key, expected) => {
    const declared = Object.values(dynamoDbSinkFactory.options).find((option) => option.key === key);
    expect({ required: declared.required ?? false, default: declared.default?.toString() ?? null }).toEqual(
      expected,
    );
  });

  test("sizes in bytes are the service's own", () => {
    expect(unknownOptionKeys({ 'sink.flush-buffer.size': '1' }, dynamoDbSinkFactory.options)).toHaveLength(1);
  });

  test.each([
    [{ 'sink.batch.max-size': '26' }, {}, 'at most 25'],
    [{ 'sink.requests.max-buffered': '25' }, {}, "greater than 'sink.batch.max-size'"],
    [{ 'aws.credentials.basic.secret': 'x' }, {}, "Did you mean 'aws.credentials.basic.secretkey'?"],
    [{ 'sink.version-column': 'idd' }, {}, "is not a physical column. Did you mean 'id'?"],
    [{ 'sink.version-column': 'at' }, {}, 'does not sort by time'],
    [{ 'sink.version-column': 'flag' }, {}, 'has no order'],
    [{}, { primaryKey: ['flag'] }, "Column 'flag' of PRIMARY KEY is of type BOOLEAN"],
    [{}, { partitionedBy: ['computed'] }, "Column 'computed' of PARTITIONED BY is not a physical column"],
  ])('%j with %j is refused while planning', (options, clauses, message) => {
    expect(() =>
      plan({ id: string, flag: types.boolean, at: types.timestampLtz() }, options, clauses),
    ).toThrow(message);
  });

  test('the plan names its table and key', () => {
    const arn = 'arn:aws:dynamodb:us-east-1:000000000000:table/orders';
    expect(
      plan(COLUMNS, { 'table-name': arn }, { primaryKey: ['v', 'id'], partitionedBy: ['id'] }),
    ).toMatchObject({
      changelog: 'upsert',
      resources: [
        { kind: 'dynamodb-table', name: 'orders', key: [{ name: 'v', type: int }, { name: 'id' }] },
      ],
    });
    expect(plan(COLUMNS, {}, { partitionedBy: ['id'] }).resources[0].key).toEqual([
      { name: 'id', type: string },
    ]);
    expect(plan(COLUMNS).resources[0].key).toBeUndefined();
  });

  test('batch size, requests in flight and the flush timeout take effect', async () => {
    const { aws, tableWith, batches } = await setUp();
    aws.inject({ operation: 'BatchWriteItem', delayMs: 5 });
    const sink = await tableWith(COLUMNS, {
      'sink.batch.max-size': '2',
      'sink.requests.max-inflight': '1',
      'sink.flush-buffer.timeout': '20',
    });
    await sink.writeBatch(rowsOf(9));
    await until(() => batches().length === 5);
    expect([batches().map(({ length }) => length), aws.counters.maxInFlight]).toEqual([[2, 2, 2, 2, 1], 1]);
  });

  test('a call is retried after the read timeout, unless fail-on-error is set', async () => {
    const { aws, tableWith, stored } = await setUp();
    const write = async (options) => {
      aws.inject({ operation: 'BatchWriteItem', times: 1, cut: 'no-answer' });
      const sink = await tableWith(COLUMNS, { 'sink.http-client.read-timeout': '500', ...options });
      await sink.writeBatch(rowsOf(1));
      await sink.flush();
    };
    await write({});
    expect(await stored('id')).toEqual(['k0']);
    await expect(write({ 'sink.fail-on-error': 'true' })).rejects.toThrow('within 500 ms');
  });

  test.each([
    ['false', { id: { S: 'a' }, v: { NULL: true }, r: { M: { v: { NULL: true } } } }],
    ['true', { id: { S: 'a' }, r: { M: { v: { NULL: true } } } }],
  ])('sink.ignore-nulls = %s', async (value, item) => {
    const { aws, tableWith } = await setUp();
    const sink = await tableWith({ ...COLUMNS, r: row({ v: int }) }, { 'sink.ignore-nulls': value });
    await sink.writeBatch({ records: [['a', null, [null]]] });
    await sink.close();
    expect(await aws.dynamodb.scan('items')).toEqual([item]);
  });

  test('a version column keeps a replay out, and a dead-letter handler takes bad rows', async () => {
    const { tableWith, stored } = await setUp();
    const letters = [];
    registerClass('Letters', ({ record }) => letters.push(record));
    const sink = await tableWith(COLUMNS, {
      'sink.version-column': 'v',
      'sink.dead-letter.handler': 'Letters',
    });
    for (const v of [2, 1, null]) {
      await sink.writeBatch({ records: [['a', v]] });
      await sink.flush();
    }
    expect([await stored('v'), letters]).toEqual([['2'], [['a', null]]]);
  });
});

describe('upserts', () => {
  test.each([
    ['PRIMARY KEY', { primaryKey: ['id'] }],
    ['PARTITIONED BY', { partitionedBy: ['id'] }],
    ["the table's own key", undefined],
  ])('are deduplicated by %s', async (_, clauses) => {
    const { tableWith, batches, denyDescribe } = await setUp();
    if (clauses) denyDescribe();
    const sink = await tableWith(COLUMNS, {}, clauses);
    await sink.writeBatch({
      records: [
        ['a', 1],
        ['b', 1],
        ['a', 2],
        ['b', 1],
      ],
      kinds: ['+I', '+I', '+U', '-D'],
    });
    await sink.close();
    expect(batches()).toEqual([
      [
        { PutRequest: { Item: { id: { S: 'a' }, v: { N: '2' } } } },
        { DeleteRequest: { Key: { id: { S: 'b' } } } },
      ],
    ]);
  });

  test("a declared key that is not the table's loses no item, and fails no batch", async () => {
    const { tableWith, stored, logger } = await setUp();
    const sink = await tableWith(COLUMNS, {}, { partitionedBy: ['v'] });
    await sink.writeBatch({
      records: [
        ['a', 1],
        ['b', 1],
        ['a', 2],
      ],
    });
    await sink.close();
    expect(await stored('id', 'v')).toEqual(['a 2', 'b 1']);
    expect(logger.warn).toHaveBeenCalledOnce();
  });

  test('the row before an update is an error', async () => {
    const { tableWith } = await setUp();
    await expect(
      (await tableWith(COLUMNS)).writeBatch({ records: [['a', 1]], kinds: ['-U'] }),
    ).rejects.toThrow('-U');
  });
});

describe('types', () => {
  const maker = new WriteMaker('the table');
  const attribute = (type, value) =>
    toRequest(maker.make(compileRowEncoder(row({ c: type }), false), [value], false)).PutRequest.Item.c;

  test.each([
    [types.char(2), 'a ', { S: 'a ' }],
    [types.boolean, true, { BOOL: true }],
    [types.bytes, Uint8Array.of(0, 255), { B: 'AP8=' }],
    [types.tinyint, -128, { N: '-128' }],
    [types.bigint, 2n ** 63n - 1n, { N: '9223372036854775807' }],
    [types.decimal(10, 4), 10010n, { N: '1.0010' }],
    [types.float, Math.fround(1.1), { N: '1.1' }],
    [double, 1.234567891234568e19, { N: '1.234567891234568E19' }],
    [double, 1, { N: '1.0' }],
    [types.date, 0, { S: '1970-01-01' }],
    [types.time(), 60_000, { S: '00:01' }],
    [types.time(3), 1500, { S: '00:00:01.500' }],
    [types.timestamp(3), NOON, { S: '2022-11-10T12:00' }],
    [types.timestamp(3), -1, { S: '1969-12-31T23:59:59.999' }],
    [types.timestamp(6), BigInt(NOON) * 1_000_000n + 1000n, { S: '2022-11-10T12:00:00.000001' }],
    [types.timestamp(9), BigInt(NOON) * 1_000_000n + 10n, { S: '2022-11-10T12:00:00.000000010' }],
    [types.timestampLtz(3), NOON, { S: '2022-11-10T12:00:00Z' }],
    [array(double), [null, 2], { L: [{ NULL: true }, { N: '2.0' }] }],
    [array(array(types.bytes)), [[Uint8Array.of(97)], []], { L: [{ L: [{ B: 'YQ==' }] }, { L: [] }] }],
    [map(types.date, array(int)), new Map([[1, [1]]]), { M: { '1970-01-02': { L: [{ N: '1' }] } } }],
    [
      map(int, row({ a: map(string, int) })),
      new Map([[7, [new Map([['k', null]])]]]),
      { M: { 7: { M: { a: { M: { k: { NULL: true } } } } } } },
    ],
    [types.multiset(string), new Map([['a', 2]]), { M: { a: { N: '2' } } }],
  ])('case %# is written as Flink writes it, or would', (type, value, expected) => {
    expect(attribute(type, value)).toEqual(expected);
  });

  test.each([
    [double, Number.NaN, 'NaN'],
    [array(types.float), [Infinity], 'Infinity'],
    [double, 1e300, 'outside the range'],
    [map(string, int), new Map([[null, 1]]), 'a key of a map is NULL'],
  ])('bad value %# names its column', (type, value, reason) => {
    expect(() => attribute(type, value)).toThrow(new RegExp(`attribute 'c'.*${reason}`));
  });

  test('a map whose keys are no text is refused while planning', () => {
    expect(() => plan({ c: array(map(array(int), int)) })).toThrow(
      "Column 'c' has map keys of type ARRAY<INT>",
    );
  });
});
