import { defaultLogger, Metrics, parseOptions, types } from '@millrace/core';
import { startLocal } from '@millrace/local';
import { onTestFinished, vi } from 'vitest';
import { DynamoDbSink } from '../src/index.js';
import { dynamoDbSinkFactory } from '../src/table/index.js';

/** The local services with a table `items`, and a way to make sinks for it. All end with the test. */
export async function setUp(key = { partitionKey: 'id' }) {
  const aws = await startLocal();
  onTestFinished(() => aws.close());
  await aws.dynamodb.createTable('items', key);
  const logger = { ...defaultLogger, warn: vi.fn(), error: vi.fn() };
  const own = (sink) => {
    onTestFinished(() => sink.abort());
    return sink;
  };
  return {
    aws,
    logger,
    sinkWith: (options = {}) =>
      own(new DynamoDbSink({ ...aws.config, tableName: 'items', retryBaseDelayMs: 1, logger, ...options })),
    tableWith: async (columns, options = {}, clauses = {}) =>
      own(
        await plan(columns, { 'aws.endpoint': aws.endpoint, ...options }, clauses).create({
          metrics: new Metrics(),
          logger,
        }),
      ),
    /** The requests of each BatchWriteItem call so far. */
    batches: () => aws.calls('BatchWriteItem').map(({ input }) => input.RequestItems.items),
    /** The stored items as sorted lines, each with the values of the given attributes. */
    stored: async (...names) =>
      (await aws.dynamodb.scan('items'))
        .map((item) => names.map((name) => Object.values(item[name])[0]).join(' '))
        .sort(),
    denyDescribe: () => aws.inject({ operation: 'DescribeTable', fail: 'AccessDeniedException' }),
  };
}

export function plan(columns, options = {}, clauses = {}) {
  const rawOptions = { connector: 'dynamodb', 'table-name': 'items', 'aws.region': 'us-east-1', ...options };
  return dynamoDbSinkFactory.plan({
    name: 'items',
    rowType: types.row(columns),
    primaryKey: [],
    partitionedBy: [],
    staticPartition: {},
    input: 'upsert',
    logger: defaultLogger,
    rawOptions,
    options: parseOptions(dynamoDbSinkFactory.options, rawOptions),
    ...clauses,
  });
}

export const numbered = (count) => Array.from({ length: count }, (_, index) => ({ id: `k${index}` }));
