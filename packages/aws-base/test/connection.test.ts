import {
  KinesisClient,
  ListShardsCommand,
  ResourceNotFoundException,
  SubscribeToShardCommand,
} from '@aws-sdk/client-kinesis';
import { startLocal } from '@millrace/local';
import { until } from '@millrace-tooling/emulators';
import { afterEach, beforeEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { classifyError } from '../src/index.js';
import { connect, failureOf, putOn } from './servers.js';

let aws: Awaited<ReturnType<typeof startLocal>>;
beforeEach(async () => {
  aws = await startLocal({ checkSignatures: true });
  aws.kinesis.createStream('clicks');
});
afterEach(async () => {
  vi.unstubAllEnvs();
  await aws.close();
});

const body = (StreamName = 'clicks') =>
  JSON.stringify({ StreamName, Records: [{ Data: 'YQ==', PartitionKey: 'é' }] });
const list = () => new ListShardsCommand({ StreamName: 'clicks' });

function callersClient(config = {}) {
  const client = new KinesisClient({ ...aws.config, maxAttempts: 1, ...config });
  onTestFinished(() => client.destroy());
  return client;
}

describe.each([
  ['HTTP/2', () => aws.config],
  ['HTTP/1.1', () => ({ ...aws.config, protocol: 'HTTP1_1' })],
  ["the caller's client", () => ({ client: callersClient() })],
])('over %s', (_, config) => {
  test('direct calls are signed, and each gets its own reply or named error', async () => {
    const put = putOn(connect(config()));
    for (let round = 0; round < 2; round++) {
      const [good, bad] = await Promise.all([put(body()), failureOf(put(body('absent')))]);
      expect(JSON.parse(good).Records).toHaveLength(1);
      expect(bad).toBeInstanceOf(ResourceNotFoundException);
    }
    expect([aws.kinesis.count('clicks'), aws.count()]).toEqual([2, 4]);
  });

  test.each(['no-answer', 'headers-only', 'half-body', 'empty-body', 'reset', 'disconnect'])(
    '%s is a transient failure',
    async (cut) => {
      aws.inject({ cut });
      expect(classifyError(await failureOf(putOn(connect(config()))(body(), { timeoutMs: 150 })))).toBe(
        'transient',
      );
    },
  );

  test.each([20, -20])(
    "calls are signed again when the server's clock is %i minutes off",
    async (minutes) => {
      const connection = connect(config());
      const put = putOn(connection);
      expect(connection.clockOffsetMs).toBeUndefined();
      await put(body());
      aws.clockOffsetMs = minutes * 60_000;
      await Promise.all([put(body()), put(body()), connection.send(list())]);
      expect(aws.kinesis.count('clicks')).toBe(3);
      expect(aws.clockOffsetMs - connection.clockOffsetMs).toBeGreaterThanOrEqual(0);
      expect(aws.clockOffsetMs - connection.clockOffsetMs).toBeLessThan(30_000);
    },
  );
});

test("a caller's client runs its middleware on every call, and is neither changed nor destroyed", async () => {
  const client = callersClient();
  const seen = vi.fn((next, args) => next(args));
  client.middlewareStack.add((next) => (args) => seen(next, args), { step: 'build' });
  const stack = client.middlewareStack.identify();
  const destroy = vi.spyOn(client.config.requestHandler, 'destroy');
  const connection = connect({ client });
  const put = putOn(connection);
  await put(body());
  await put(body());
  connection.close();
  expect(seen).toHaveBeenCalledTimes(2);
  expect(destroy).not.toHaveBeenCalled();
  expect(client.middlewareStack.identify()).toEqual(stack);
  expect((await client.send(list())).Shards).toHaveLength(1);
});

test("a stream's ARN selects its account's host", async () => {
  vi.stubEnv('AWS_ENDPOINT_URL', undefined);
  // This handler opens no connection.
  const handle = vi.fn(async () => ({ response: { statusCode: 200, headers: {}, body: Buffer.from('{}') } }));
  const client = callersClient({ endpoint: undefined, requestHandler: { handle } });
  await putOn(connect({ client }), { StreamARN: 'arn:aws:kinesis:us-east-1:123456789012:stream/a' })();
  expect(handle.mock.calls[0][0].hostname).toBe('123456789012.data-kinesis.us-east-1.amazonaws.com');
});

test('a subscription streams events until its signal aborts', async () => {
  const connection = connect(aws.config);
  const controller = new AbortController();
  const command = new SubscribeToShardCommand({
    ConsumerARN: aws.kinesis.registerConsumer('clicks', 'reader'),
    ShardId: 'shardId-000000000000',
    StartingPosition: { Type: 'TRIM_HORIZON' },
  });
  aws.kinesis.put('clicks', ['0']);
  const { EventStream } = await connection.send(command, { streaming: true, signal: controller.signal });
  const texts = [];
  const read = async () => {
    for await (const event of EventStream) {
      for (const { Data } of event.SubscribeToShardEvent.Records) {
        if (texts.push(Buffer.from(Data).toString()) === 3) controller.abort(new Error('enough'));
        else aws.kinesis.put('clicks', [String(texts.length)]);
      }
    }
  };
  await expect(read()).rejects.toThrow('enough');
  expect(texts).toEqual(['0', '1', '2']);
  await until(() => aws.kinesis.subscriptions().length === 0);
});
