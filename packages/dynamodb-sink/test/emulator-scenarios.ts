import {
  CreateTableCommand,
  DescribeTableCommand,
  DynamoDBClient,
  ScanCommand,
} from '@aws-sdk/client-dynamodb';
import { until } from '@millrace-tooling/emulators';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DynamoDbSink, ExactNumber } from '../src/index.js';
import { numbered } from './helpers.js';

/** The tests that run against each emulator written by others. */
export function testAgainst(start) {
  let emulator: { config: object; close(): Promise<void> };
  let client: DynamoDBClient;
  let tables = 0;

  beforeAll(async () => {
    emulator = await start();
    client = new DynamoDBClient(emulator.config);
  });
  afterAll(async () => {
    client.destroy();
    await emulator.close();
  });

  /** Runs `write` with a sink on a new table, and gives the table's items by id. */
  async function itemsAfter(options, write) {
    const TableName = `table-${tables++}`;
    await client.send(
      new CreateTableCommand({
        TableName,
        KeySchema: [{ AttributeName: 'id', KeyType: 'HASH' }],
        AttributeDefinitions: [{ AttributeName: 'id', AttributeType: 'S' }],
        BillingMode: 'PAY_PER_REQUEST',
      }),
    );
    await until(
      async () => (await client.send(new DescribeTableCommand({ TableName }))).Table.TableStatus === 'ACTIVE',
    );
    const sink = new DynamoDbSink({ ...emulator.config, tableName: TableName, ...options });
    await write(sink);
    await sink.close();
    const { Items } = await client.send(new ScanCommand({ TableName }));
    return Object.fromEntries(Items.map(({ id, ...rest }) => [id.S, rest]));
  }

  test('repeated keys and deletes end with the last write', async () => {
    const items = await itemsAfter({}, async (sink) => {
      for (const v of [1, 2, 3])
        await sink.writeBatch({ records: numbered(60).map((key) => ({ ...key, v })) });
      await sink.delete({ id: 'k0', v: 3 });
    });
    expect(Object.values(items)).toEqual(Array(59).fill({ v: { N: '3' } }));
  });

  test('every type is read back exactly', async () => {
    const digits = `${'1'.repeat(20)}.${'2'.repeat(18)}`;
    const item = {
      id: 'é😀"',
      n: new ExactNumber(digits),
      long: -(2n ** 63n),
      bytes: Uint8Array.of(0, 255),
      deep: [{ a: null }, true],
      tags: new Set(['x']),
    };
    expect(await itemsAfter({}, (sink) => sink.write(item))).toEqual({
      'é😀"': {
        n: { N: digits },
        long: { N: '-9223372036854775808' },
        bytes: { B: Uint8Array.of(0, 255) },
        deep: { L: [{ M: { a: { NULL: true } } }, { BOOL: true }] },
        tags: { SS: ['x'] },
      },
    });
  });

  test('a version attribute keeps older puts and deletes out', async () => {
    const items = await itemsAfter({ versionAttribute: 'v' }, async (sink) => {
      await sink.writeBatch({ records: ['a', 'b', 'c'].map((id) => ({ id, v: 10 })) });
      await sink.flush();
      await sink.write({ id: 'a', v: 9 });
      await sink.delete({ id: 'b', v: 9 });
      await sink.delete({ id: 'c', v: 10 });
    });
    expect(items).toEqual({ a: { v: { N: '10' } }, b: { v: { N: '10' } } });
  });

  test('a missing table is named', async () => {
    const sink = new DynamoDbSink({ ...emulator.config, tableName: 'absent' });
    await expect(sink.open()).rejects.toThrow(/'absent'.*ResourceNotFoundException/);
  });
}
