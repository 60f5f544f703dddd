import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { expect, test } from 'vitest';
import { startMoto } from '../src/index.js';

const INSTALL_MS = 300_000;

test('two motos start at once, each on its own port', { timeout: INSTALL_MS }, async () => {
  const motos = await Promise.all([startMoto(), startMoto()]);
  await using first = motos[0];
  await using second = motos[1];
  expect(first.endpoint).not.toBe(second.endpoint);
  expect((await new DynamoDB(second.config).listTables()).TableNames).toEqual([]);
});
