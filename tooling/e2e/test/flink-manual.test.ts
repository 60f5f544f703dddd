import { readdirSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { millrace, scratch } from './support/command.js';

// The table definitions in Apache Flink's connector documentation (Apache-2.0), as they are written there.
const folder = new URL('fixtures/flink-manual/', import.meta.url);
const example = (name) => readFileSync(new URL(name, folder), 'utf8');
const check = (script) => millrace(['check', 'job.sql'], { cwd: scratch({ 'job.sql': script }) });

test.each(readdirSync(folder))('%s passes check', async (name) => {
  expect(await check(example(name))).toMatchObject({ code: 0 });
});

test.each([
  ['firehose', 'FirehoseTable'],
  ['dynamodb', 'DynamoDbTable'],
])('%s cannot be read', async (connector, table) => {
  const { code, stderr } = await check(`${example(`${connector}-1.sql`)}SELECT * FROM ${table};`);
  expect(stderr).toContain(
    `Connector ${connector} can only be used as a sink. It cannot be used as a source.`,
  );
  expect(code).toBe(2);
});
