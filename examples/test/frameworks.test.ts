import { exec } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startLocal } from '@millrace/local';
import { expect, onTestFinished, test } from 'vitest';
import { startProgram } from '../support/program.js';

const EXAMPLES = fileURLToPath(new URL('..', import.meta.url));
const { scripts } = JSON.parse(readFileSync(join(EXAMPLES, 'package.json'), 'utf8'));
const readme = readFileSync(join(EXAMPLES, 'README.md'), 'utf8');

/** Runs the script that the README gives for an example, as npm would, and gives the lines that it printed. */
async function run(name) {
  expect(readme).toContain(`\`npm run ${name}\``);
  const PATH = [join(EXAMPLES, 'node_modules/.bin'), process.env.PATH].join(delimiter);
  const env = { ...process.env, PATH, NO_COLOR: '1' };
  const { stdout } = await promisify(exec)(scripts[name], { cwd: EXAMPLES, env, timeout: 55_000 });
  return stdout.trimEnd().split('\n');
}

async function startService() {
  const aws = await startLocal();
  aws.firehose.createDeliveryStream('clicks');
  const server = startProgram(new URL('../dist/fastify-firehose/server.js', import.meta.url), {
    ...aws.env,
    PORT: '0',
  });
  onTestFinished(async () => {
    server.child.kill('SIGKILL');
    await aws.close();
  });
  const url = `${await server.nextLine()}/clicks`;
  const headers = { 'content-type': 'application/json' };
  const post = async (body) =>
    (await fetch(url, { method: 'POST', headers, body: JSON.stringify(body) })).status;
  return { aws, server, post };
}

test('the Fastify demo delivers its clicks', async () => {
  expect(await run('fastify-firehose')).toEqual([
    'After SIGTERM the service exited with code 0, and Firehose has:',
    '{"page":"/"}',
    '{"page":"/pricing"}',
    '{"page":"/signup"}',
  ]);
});

test('on SIGTERM the Fastify service waits for Firehose', async () => {
  const { aws, server, post } = await startService();
  const held = aws.inject({ operation: 'PutRecordBatch', hold: true });
  expect([await post({ page: '/' }), await post({})]).toEqual([202, 400]);
  server.child.kill('SIGTERM');
  await held.reached();
  expect([server.child.exitCode, aws.firehose.count('clicks')]).toEqual([null, 0]);
  held.release();
  expect(await server.exitCode).toBe(0);
  expect(aws.firehose.text('clicks')).toBe('{"page":"/"}\n');
});

test('the Fastify service exits with code 1 when it cannot drain', async () => {
  const { aws, server, post } = await startService();
  aws.inject({ operation: 'PutRecordBatch', fail: 'AccessDeniedException' });
  await post({ page: '/' });
  server.child.kill('SIGTERM');
  expect(await server.exitCode).toBe(1);
  expect(await server.nextLine()).toContain('Some clicks were not delivered.');
});

test('the pino transport delivers every line before the program ends', async () => {
  const [summary, last] = await run('pino-transport');
  expect(summary).toMatch(/^Firehose has 1000 lines in \d record/);
  expect(JSON.parse(last)).toMatchObject({ level: 30, order: 1000, msg: 'Order placed' });
});

test('the stream pipeline writes and reads back', async () => {
  expect((await run('stream-pipeline')).sort()).toEqual([
    'sensor-0 is at 29.97 °C',
    'sensor-1 is at 29.98 °C',
    'sensor-2 is at 29.99 °C',
  ]);
});

test('the consumer resumes from its own store, and counts each order once', async () => {
  expect(await run('checkpoint-store')).toEqual([
    'After two orders: 350',
    'After a restart and one more: 400',
  ]);
});

test('the millrace command finds the third-party connector', async () => {
  expect(await run('connector-package')).toEqual([
    '{"n":3,"squared":9}',
    '{"n":2,"squared":4}',
    '{"n":1,"squared":1}',
  ]);
});

test("the user's vitest tests pass", async () => {
  expect((await run('vitest-local')).join('\n')).toMatch(/Tests +3 passed \(3\)/);
});

test('the bundled Lambda function reports a failure, and delivers on the retry', async () => {
  expect(await run('lambda')).toEqual([
    '4 records: {"batchItemFailures":[{"itemIdentifier":"2"}]}',
    '3 records: {"batchItemFailures":[]}',
    '{"path":"/","status":500}',
    '{"path":"/","status":503}',
  ]);
});
