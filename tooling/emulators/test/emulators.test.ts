import { once } from 'node:events';
import { connect, createServer } from 'node:tls';
import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { Kinesis } from '@aws-sdk/client-kinesis';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { expect, test } from 'vitest';
import {
  selfSignedCertificate,
  startDynalite,
  startKinesalite,
  startKinesisLocal,
  until,
} from '../src/index.js';

test.each([
  ['kinesalite', startKinesalite],
  ['kinesis-local', startKinesisLocal],
])('%s serves Kinesis until it is closed', async (_name, start) => {
  await using emulator = await start();
  const kinesis = new Kinesis({ ...emulator.config, maxAttempts: 1, requestHandler: new NodeHttpHandler() });
  await kinesis.createStream({ StreamName: 'clicks', ShardCount: 1 });
  expect((await kinesis.listStreams()).StreamNames).toEqual(['clicks']);
  await emulator.close();
  await expect(kinesis.listStreams()).rejects.toThrow(/ECONNREFUSED|ECONNRESET|hang up|EPIPE/);
});

test('dynalite serves DynamoDB', async () => {
  await using emulator = await startDynalite();
  expect((await new DynamoDB(emulator.config).listTables()).TableNames).toEqual([]);
});

test('the certificate is valid for 127.0.0.1 once it is trusted', async () => {
  const { key, cert } = await selfSignedCertificate();
  await using server = createServer({ key, cert }, (socket) => socket.end()).listen(0, '127.0.0.1');
  await once(server, 'listening');
  const address = { host: '127.0.0.1', port: server.address().port };
  await expect(once(connect(address), 'secureConnect')).rejects.toThrow(/self-signed/);
  const trusting = connect({ ...address, ca: cert }).resume();
  await once(trusting, 'secureConnect');
  expect(trusting.authorized).toBe(true);
});

test('until returns the first truthy value, or names the condition that never held', async () => {
  let polls = 0;
  expect(await until(async () => ++polls === 3 && 'ready')).toBe('ready');
  await expect(until(() => polls < 0, 10)).rejects.toThrow(/polls < 0/);
});
