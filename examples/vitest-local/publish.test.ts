import { type LocalAws, startLocal } from '@millrace/local';
import { beforeEach, expect, test, vi } from 'vitest';
import { publishOrders } from './publish.js';

const orders = [
  { id: 1, customer: 'c-1' },
  { id: 2, customer: 'c-2' },
];

let aws: LocalAws;

beforeEach(async () => {
  aws = await startLocal();
  aws.kinesis.createStream('orders');
  for (const [name, value] of Object.entries(aws.env)) vi.stubEnv(name, value);
  return () => aws.close();
});

test('orders are keyed by their customer', async () => {
  await publishOrders(orders);
  expect(aws.kinesis.records('orders').map((record) => record.partitionKey)).toEqual(['c-1', 'c-2']);
});

test('a throttled order is sent again', async () => {
  aws.inject({ operation: 'PutRecords', failEntries: [1], times: 1 });
  await publishOrders(orders);
  expect(aws.kinesis.records('orders').map((record) => JSON.parse(record.text))).toEqual(orders);
  expect(aws.count('PutRecords')).toBe(2);
});

test('a missing permission is an error', async () => {
  aws.inject({ operation: 'PutRecords', fail: 'AccessDeniedException' });
  await expect(publishOrders(orders)).rejects.toThrow('AccessDeniedException');
});
