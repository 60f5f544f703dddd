import { readFileSync } from 'node:fs';
import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { DynamoDbSink, ExactNumber } from '../src/index.js';
import { numbered, setUp } from './helpers.js';

describe('writing', () => {
  test('items go in batches of 25, and a delete sends the key alone', async () => {
    const { sinkWith, batches, stored } = await setUp();
    const sink = sinkWith();
    await sink.writeBatch({ records: numbered(60) });
    await sink.flush();
    expect(
      batches()
        .map(({ length }) => length)
        .sort(),
    ).toEqual([10, 25, 25]);
    await sink.delete({ note: 'not sent', id: 'k0' });
    await sink.close();
    expect(batches().at(-1)).toEqual([{ DeleteRequest: { Key: { id: { S: 'k0' } } } }]);
    expect(await stored('id')).toHaveLength(59);
  });

  test('toItem, isDelete and ignoreNulls shape the writes', async () => {
    const { sinkWith, batches } = await setUp();
    const sink = sinkWith({ toItem: ({ row }) => row, isDelete: ({ gone }) => gone, ignoreNulls: true });
    await sink.write({ row: { id: 'a', top: null, inner: { kept: null } } });
    await sink.write({ row: { id: 'b' }, gone: true });
    await sink.close();
    expect(batches().flat()).toEqual([
      { PutRequest: { Item: { id: { S: 'a' }, inner: { M: { kept: { NULL: true } } } } } },
      { DeleteRequest: { Key: { id: { S: 'b' } } } },
    ]);
  });

  test("the caller's client is used, and still works afterwards", async () => {
    const { aws, stored } = await setUp();
    const client = new DynamoDBClient(aws.config);
    for (const id of ['a', 'b']) {
      await using sink = new DynamoDbSink({ client, tableName: 'items' });
      await sink.write({ id });
    }
    client.destroy();
    expect(await stored('id')).toEqual(['a', 'b']);
  });

  test('numbers that are spelled differently are one key, and binaries that are not UTF-8 are not', async () => {
    const { sinkWith, stored } = await setUp({
      partitionKey: { name: 'id', type: 'N' },
      sortKey: { name: 'at', type: 'B' },
    });
    const sink = sinkWith();
    await sink.writeBatch({
      records: [
        { id: 1, at: Uint8Array.of(0xfe), v: 'old' },
        { id: new ExactNumber('1.0'), at: Uint8Array.of(0xfe), v: 'new' },
        { id: 1n, at: Uint8Array.of(0xff), v: 'other' },
      ],
    });
    await sink.close();
    expect(await stored('v')).toEqual(['new', 'other']);
  });

  test('an item of 400 KB is written, and one more byte fails alone', async () => {
    const { sinkWith, stored } = await setUp();
    const sink = sinkWith();
    const text = 'é'.repeat((409_600 - 'idav'.length) / 2);
    await sink.write({ id: 'a', v: text });
    await expect(sink.write({ id: 'b', v: `${text}x` })).rejects.toThrow('409601 bytes is too large');
    await sink.delete({ id: 'c', v: text + text });
    await sink.close();
    expect(await stored('id')).toEqual(['a']);
  });

  test('items that swell as JSON still make requests under 16 MB', async () => {
    const { aws, sinkWith } = await setUp();
    const sink = sinkWith();
    await sink.writeBatch({ records: numbered(7).map((item) => ({ ...item, v: '\0'.repeat(400_000) })) });
    await sink.close();
    expect(Math.max(...aws.calls().map(({ bytes }) => bytes))).toBeLessThan(16e6);
    expect(aws.counters.acceptedEntries).toBe(7);
  });
});

describe('failures', () => {
  test('a missing table is named at open', async () => {
    const { sinkWith } = await setUp();
    await expect(sinkWith({ tableName: 'absent' }).open()).rejects.toThrow(
      "DescribeTable on DynamoDB table 'absent' in us-east-1 failed: ResourceNotFoundException",
    );
  });

  test.each([
    [{ at: 'a' }, "'id' is missing"],
    [{ id: null, at: 'a' }, "'id' is missing, null"],
    [{ inner: { id: 'a' }, at: 'a' }, "'id' is missing"],
    [{ id: 1, at: 'a' }, "'id' is a number, and must be a string"],
    [{ id: '', at: 'a' }, "'id' is empty"],
    [{ id: `${'é'.repeat(1024)}x`, at: 'a' }, "'id' is longer than 2048 bytes"],
    [{ id: 'a', at: 'x'.repeat(1025) }, "'at' is longer than 1024 bytes"],
  ])('bad key %# rejects its write alone', async (item, message) => {
    const { sinkWith, stored } = await setUp({ partitionKey: 'id', sortKey: 'at' });
    const sink = sinkWith();
    await sink.open();
    await expect(sink.write(item)).rejects.toThrow(`the key attribute ${message}`);
    await sink.write({ id: 'é'.repeat(1024), at: ' ' });
    await sink.close();
    expect(await stored('at')).toEqual([' ']);
  });

  test('a bad key that was taken before the table was described fails alone at the flush, or is dead-lettered', async () => {
    const { sinkWith, stored } = await setUp();
    const records = [{ id: 'a' }, { name: 'b' }, { id: 'c' }];
    const letters = [];
    const lenient = sinkWith({ onDeadLetter: ({ reason, record }) => letters.push(reason, record) });
    await lenient.writeBatch({ records });
    await lenient.close();
    expect([await stored('id'), letters]).toEqual([
      ['a', 'c'],
      ['invalid', { name: 'b' }],
    ]);

    const strict = sinkWith();
    await strict.writeBatch({ records: [{ id: 'd' }, { name: 'e' }] });
    await expect(strict.flush()).rejects.toThrow(
      "table 'items' in us-east-1: the key attribute 'id' is missing",
    );
    await strict.write({ id: 'f' });
    await strict.close();
    expect(await stored('id')).toEqual(['a', 'c', 'd', 'f']);
  });

  test.each([false, true])(
    'an item that the service refuses does not take its batch along (key unknown: %s)',
    async (isKeyless) => {
      const { aws, sinkWith, stored, denyDescribe } = await setUp();
      if (isKeyless) denyDescribe();
      aws.inject({
        operation: 'BatchWriteItem',
        when: ({ input }) => JSON.stringify(input).includes('"k7"'),
        fail: 'ValidationException',
      });
      const letters = [];
      const sink = sinkWith({ onDeadLetter: (letter) => letters.push(letter) });
      await sink.writeBatch({ records: numbered(30) });
      await sink.close();
      expect(await stored('id')).toHaveLength(29);
      expect(letters).toMatchObject([
        { reason: 'refused', record: { id: 'k7' }, entry: { PutRequest: { Item: { id: { S: 'k7' } } } } },
      ]);
    },
  );

  test.each([
    { message: 'ok' },
    { UnprocessedItems: { items: [{}] } },
    { UnprocessedItems: { items: [{ PutRequest: { Item: { id: { S: 'z' } } } }] } },
  ])('a reply of %j is not taken for success', async (reply) => {
    const { aws, sinkWith, batches } = await setUp();
    aws.inject({ operation: 'BatchWriteItem', times: 1, rewrite: () => reply });
    const sink = sinkWith();
    await sink.write({ id: 'a' });
    await sink.close();
    expect(batches()).toHaveLength(2);
  });

  test('unprocessed items are counted, and fail a sink that retries nothing', async () => {
    const { aws, sinkWith } = await setUp();
    aws.inject({ operation: 'BatchWriteItem', failEntries: [1] });
    const sink = sinkWith({ failOnError: true });
    await sink.writeBatch({ records: numbered(3) });
    await expect(sink.flush()).rejects.toThrow(/unprocessed.*fail-on-error/);
    expect(sink.metrics.total('numRecordsSendPartialFailure')).toBe(1);
  });

  test('a denied write fails at once, even with a dead-letter handler', async () => {
    const { aws, sinkWith, batches } = await setUp();
    aws.inject({ operation: 'BatchWriteItem', fail: 'AccessDeniedException' });
    const sink = sinkWith({ onDeadLetter: () => {} });
    await sink.writeBatch({ records: numbered(3) });
    await expect(sink.flush()).rejects.toThrow(
      /BatchWriteItem on DynamoDB table 'items'.*AccessDeniedException/,
    );
    expect(batches()).toHaveLength(1);
  });

  test('a declared key that cannot be checked, and is wrong, is named', async () => {
    const { sinkWith, denyDescribe } = await setUp();
    denyDescribe();
    const sink = sinkWith({ keyAttributes: ['id', 'v'] });
    await sink.writeBatch({ records: [1, 2].map((v) => ({ id: 'a', v })) });
    await expect(sink.flush()).rejects.toThrow('its key is not the declared one, (id, v)');
  });
});

describe.each([
  ['learnt from the table', false, {}],
  ['declared', true, { keyAttributes: ['id'] }],
  ['unknown', true, {}],
])('with a key that is %s', (_, isDenied, options) => {
  test('each key ends with its last write, whatever is repeated, unprocessed or cut', async () => {
    const { aws, sinkWith, stored, denyDescribe } = await setUp();
    if (isDenied) denyDescribe();
    const dice = fc.sample(fc.noBias(fc.nat(99)), { seed: 5, numRuns: 2000 });
    const chance = (percent) => (dice.pop() ?? 99) < percent;
    const changes = dice.splice(0, 120).map((roll, v) => ({ id: `k${roll % 20}`, v, gone: chance(20) }));
    aws.inject({ operation: 'BatchWriteItem', when: () => chance(10), cut: 'reset', after: true });
    aws.inject({ operation: 'BatchWriteItem', failEntries: () => chance(15) });

    const sink = sinkWith({
      ...options,
      isDelete: ({ gone }) => gone,
      toItem: ({ id, v, gone }) => (gone ? { id } : { id, v }),
      maxBatchSize: 8,
      maxBufferedRequests: 16,
      retryMaxDelayMs: 2,
    });
    for (const change of changes) await sink.write(change);
    await sink.flush();
    const last = new Map(changes.map((change) => [change.id, change]));
    expect(await stored('id', 'v')).toEqual(
      [...last.values()].flatMap(({ id, v, gone }) => (gone ? [] : `${id} ${v}`)).sort(),
    );
  });
});

test('an unknown key is warned of, and items still go in full batches', async () => {
  const { sinkWith, batches, logger, denyDescribe } = await setUp();
  denyDescribe();
  const sink = sinkWith();
  await sink.writeBatch({ records: numbered(60) });
  await sink.close();
  expect(batches().map(({ length }) => length)).toEqual([25, 25, 10]);
  expect(logger.warn).toHaveBeenCalledExactlyOnceWith(expect.stringContaining('dynamodb:DescribeTable'));
});

describe('a version attribute', () => {
  async function apply(changes, { together }) {
    const { sinkWith, stored } = await setUp();
    const sink = sinkWith({ versionAttribute: 'v', isDelete: ({ note }) => note === 'delete' });
    for (const [v, note] of changes) {
      await sink.write({ id: 'a', v, note });
      if (!together) await sink.flush();
    }
    await sink.close();
    return { notes: await stored('note'), stale: sink.metrics.total('numRecordsStale') };
  }

  test.each([
    [
      'a lower version is dropped',
      [
        [10, 'new'],
        [9, 'replay'],
      ],
      ['new'],
      1,
    ],
    [
      'an equal version applies',
      [
        [1, 'first'],
        [1, 'second'],
      ],
      ['second'],
      0,
    ],
    [
      'numbers compare exactly',
      [
        [2n ** 70n + 1n, 'new'],
        [2n ** 70n, 'replay'],
      ],
      ['new'],
      1,
    ],
    [
      'strings compare as text',
      [
        ['2024-10', 'new'],
        ['2024-09', 'replay'],
      ],
      ['new'],
      1,
    ],
    [
      'an old delete is dropped',
      [
        [2, 'new'],
        [1, 'delete'],
      ],
      ['new'],
      1,
    ],
    [
      'a delete with no version applies',
      [
        [2, 'new'],
        [undefined, 'delete'],
      ],
      [],
      0,
    ],
    [
      'a deleted item can start again',
      [
        [5, 'old'],
        [5, 'delete'],
        [1, 'again'],
      ],
      ['again'],
      0,
    ],
  ])('%s, however the writes are timed', async (_, changes, notes, stale) => {
    expect(await apply(changes, { together: false })).toEqual({ notes, stale });
    expect((await apply(changes, { together: true })).notes).toEqual(notes);
  });

  test('is needed in every put', async () => {
    const { sinkWith } = await setUp();
    await expect(sinkWith({ versionAttribute: 'v' }).write({ id: 'a' })).rejects.toThrow(
      "the version attribute 'v' is missing",
    );
  });
});

describe('a snapshot', () => {
  const fixture = JSON.parse(readFileSync(new URL('fixtures/snapshot-v1.json', import.meta.url), 'utf8'));

  test('holds the unsent writes as version 1 does', async () => {
    const { sinkWith } = await setUp();
    const sink = sinkWith();
    await sink.write({ id: 'é', n: 2n ** 64n, b: Uint8Array.of(0, 255), tags: new Set(['x']) });
    await sink.delete({ id: 'gone' });
    expect(sink.snapshot()).toEqual(fixture);
  });

  test('of version 1 is restored', async () => {
    const { sinkWith, batches } = await setUp();
    const sink = sinkWith();
    await sink.restore(fixture);
    await sink.close();
    expect(batches()).toEqual([fixture.entries]);
  });
});

describe('the builder', () => {
  const builderFor = (aws) =>
    DynamoDbSink.builder().setTableName('items').setDynamoDbProperties({
      'aws.region': aws.region,
      'aws.endpoint': aws.endpoint,
      'aws.dynamodb.client.user-agent-prefix': 'shop',
    });

  test('leaves nulls out when it has no converter', async () => {
    const { aws, batches } = await setUp();
    const sink = builderFor(aws).setMaxBatchSize(1).build();
    await sink.writeBatch({ records: [{ id: 'a', v: null }, { id: 'b' }] });
    await sink.close();
    expect(batches()).toContainEqual([{ PutRequest: { Item: { id: { S: 'a' } } } }]);
    expect(aws.calls().at(-1).headers['user-agent']).toMatch(/^shop /);
  });

  test('takes a converter, and keys to overwrite by', async () => {
    const { aws, stored, logger } = await setUp({ partitionKey: 'id', sortKey: 'at' });
    const apply = (at) => ({ type: 'PUT', item: { id: { S: 'a' }, at: { S: at }, v: { NULL: true } } });
    const sink = builderFor(aws)
      .setElementConverter({ apply })
      .setOverwriteByPartitionKeys(['id'])
      .setOptions({ logger })
      .build();
    await sink.writeBatch({ records: ['first', 'last'] });
    await sink.close();
    expect(await stored('at', 'v')).toEqual(['last true']);
    expect(logger.warn).toHaveBeenCalledExactlyOnceWith(
      expect.stringContaining('is (id, at), but (id) is declared'),
    );
  });

  test('refuses what Flink refuses', () => {
    const builder = DynamoDbSink.builder();
    expect(() => builder.build()).toThrow("Missing required option 'tableName'");
    expect(() => builder.setMaxBatchSizeInBytes(1)).toThrow("no option 'maxBatchSizeInBytes'");
    expect(() => builder.setMaxRecordSizeInBytes(1)).toThrow("no option 'maxRecordSizeInBytes'");
    expect(() => builder.setTableName('items').setMaxBatchSize(26).build()).toThrow('at most 25');
  });
});

test.each([
  [{ tablename: 'a' }, "Did you mean 'tableName'?"],
  [{ tableName: 'a b' }, 'a name of letters'],
  [{ keyAttributes: 'id' }, 'a list of attribute names'],
  [{ toItem: 'id' }, 'must be a function'],
  [{ toItem: Object, toWriteRequest: Object }, 'not both'],
])('bad options %# are refused', (options, message) => {
  expect(() => new DynamoDbSink({ tableName: 'items', ...options })).toThrow(message);
});
