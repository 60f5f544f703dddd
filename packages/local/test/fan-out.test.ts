import { until } from '@millrace-tooling/emulators';
import { describe, expect, test } from 'vitest';
import { HOUR_MS, named, PROTOCOLS, setUp, shardId, texts } from './support.js';

async function setUpConsumer(options = {}, protocol = 'h2') {
  const setup = await setUp({ idleEventMs: HOUR_MS, ...options }, protocol);
  const ConsumerARN = setup.aws.kinesis.registerConsumer('clicks', 'reader');
  async function subscribe(StartingPosition = { Type: 'TRIM_HORIZON' }, abortSignal = undefined) {
    const request = { ConsumerARN, ShardId: shardId(0), StartingPosition };
    const { EventStream } = await setup.kinesis.subscribeToShard(request, { abortSignal });
    const events = EventStream[Symbol.asyncIterator]();
    return async () => (await events.next()).value?.SubscribeToShardEvent;
  }
  return { ...setup, subscribe };
}

describe.each(PROTOCOLS)('over %s', (protocol) => {
  test('records are pushed as they arrive, until the shard ends', async () => {
    const { aws, subscribe } = await setUpConsumer({}, protocol);
    aws.kinesis.put('clicks', ['a', 'b']);
    const next = await subscribe();
    expect(texts((await next()).Records)).toEqual(['a', 'b']);
    aws.kinesis.put('clicks', ['c']);
    const children = aws.kinesis.split('clicks', shardId(0));

    const last = await next();
    expect(texts(last.Records)).toEqual(['c']);
    expect(last.ContinuationSequenceNumber).toBeUndefined();
    expect(last.ChildShards.map((child) => child.ShardId)).toEqual(children);
    expect(await next()).toBeUndefined();
  });

  test('a client that does not read holds the server back, and then gets everything', async () => {
    const { aws, kinesis, subscribe } = await setUpConsumer({}, protocol);
    aws.kinesis.put('clicks', Array(40).fill(Buffer.alloc(600_000)));
    const next = await subscribe();
    // Each call gives an unhindered subscription at least one turn.
    for (let turn = 0; turn < 50; turn++) await kinesis.listStreams();
    expect(aws.kinesis.subscriptions()[0].events).toBeLessThan(40);
    for (let event = 0; event < 40; event++) expect((await next()).Records).toHaveLength(1);
  });

  test('a subscription can be reset', async () => {
    const { aws, subscribe } = await setUpConsumer({}, protocol);
    const next = await subscribe();
    await next();
    aws.kinesis.subscriptions()[0].reset();
    await expect(next()).rejects.toThrow();
    expect(aws.kinesis.subscriptions()).toEqual([]);
  });

  test('a subscription closes when its client leaves', async () => {
    const { aws, subscribe } = await setUpConsumer({}, protocol);
    const abort = new AbortController();
    await (await subscribe(undefined, abort.signal))();
    expect(aws.kinesis.subscriptions()).toMatchObject([{ shardId: shardId(0), consumerName: 'reader' }]);
    abort.abort();
    await until(() => aws.kinesis.subscriptions().length === 0 && aws.counters.inFlight === 0);
  });
});

test.each(['AT_SEQUENCE_NUMBER', 'AFTER_SEQUENCE_NUMBER'])(
  'renewing with %s repeats nothing',
  async (Type) => {
    const { aws, subscribe } = await setUpConsumer();
    aws.kinesis.put('clicks', ['a', 'b']);
    aws.inject({ operation: 'SubscribeToShard', maxRecords: 1, endAfterEvents: 1, times: 1 });
    const next = await subscribe();
    const { Records, ContinuationSequenceNumber } = await next();
    expect([texts(Records), await next()]).toEqual([['a'], undefined]);
    const renewed = await subscribe({ Type, SequenceNumber: ContinuationSequenceNumber });
    expect(texts((await renewed()).Records)).toEqual(['b']);
  },
);

test('an idle subscription sends empty events', async () => {
  const next = await (await setUpConsumer({ idleEventMs: 5 })).subscribe({ Type: 'LATEST' });
  const empty = { Records: [], ContinuationSequenceNumber: expect.stringMatching(/^\d{56}$/) };
  expect([await next(), await next()]).toMatchObject([empty, empty]);
});

test('a subscription ends when its time is up', async () => {
  const { aws, subscribe } = await setUpConsumer({ subscriptionMs: 20 });
  const next = await subscribe();
  while (await next());
  expect(aws.kinesis.subscriptions()).toEqual([]);
});

test('a second subscription is refused at first, and later takes over', async () => {
  const { aws, subscribe } = await setUpConsumer({ takeoverMs: HOUR_MS });
  const first = await subscribe();
  await first();
  await expect(subscribe()).rejects.toMatchObject(named('ResourceInUseException'));
  aws.clockOffsetMs = HOUR_MS;
  await subscribe();
  await expect(first()).rejects.toMatchObject(named('ResourceInUseException'));
  expect(aws.kinesis.subscriptions()).toHaveLength(1);
});

test('with its rate limited, subscribing again is refused even after the end', async () => {
  const { aws, subscribe } = await setUpConsumer({
    takeoverMs: HOUR_MS,
    rateLimits: { subscribeCalls: 100 },
  });
  await subscribe();
  aws.kinesis.subscriptions()[0].end();
  await expect(subscribe()).rejects.toMatchObject(named('ResourceInUseException'));
});

test('a silenced subscription stays open and sends nothing', async () => {
  const { aws, put, subscribe } = await setUpConsumer({ idleEventMs: 1 });
  aws.inject({ operation: 'SubscribeToShard', silenceAfterEvents: 1 });
  const next = await subscribe();
  await next();
  await put('a');
  await put('b');
  const [subscription] = aws.kinesis.subscriptions();
  expect(subscription.events).toBe(1);
  subscription.fail('InternalFailureException');
  await expect(next()).rejects.toMatchObject(named('InternalFailureException'));
});

test('a consumer serves only while it is ACTIVE', async () => {
  const { aws, subscribe } = await setUpConsumer();
  aws.kinesis.setConsumerStatus('clicks', 'reader', 'DELETING');
  await expect(subscribe()).rejects.toMatchObject(named('ResourceInUseException'));
  aws.kinesis.setConsumerStatus('clicks', 'reader', 'ACTIVE');
  const next = await subscribe();
  await next();
  aws.kinesis.deleteConsumer('clicks', 'reader');
  await expect(next()).rejects.toMatchObject(named('ResourceNotFoundException'));
  aws.kinesis.registerConsumer('clicks', 'reader');
  await expect(subscribe()).rejects.toMatchObject(named('ResourceNotFoundException'));
});

test('consumers are registered, described, listed and deregistered', async () => {
  const { aws, kinesis, StreamARN } = await setUp();
  const request = { StreamARN, ConsumerName: 'reader' };
  const { ConsumerARN, ConsumerStatus } = (await kinesis.registerStreamConsumer(request)).Consumer;
  expect(ConsumerStatus).toBe('CREATING');
  await expect(kinesis.registerStreamConsumer(request)).rejects.toMatchObject(
    named('ResourceInUseException'),
  );
  const active = { ConsumerARN, ConsumerStatus: 'ACTIVE' };
  expect((await kinesis.describeStreamConsumer(request)).ConsumerDescription).toMatchObject(active);
  expect((await kinesis.listStreamConsumers({ StreamARN })).Consumers).toMatchObject([active]);
  await expect(kinesis.deleteStream({ StreamARN })).rejects.toThrow(/EnforceConsumerDeletion/);
  await kinesis.deregisterStreamConsumer({ ConsumerARN });
  expect(aws.kinesis.consumers('clicks')).toEqual([]);
});

test('a stream has at most 5 consumers CREATING, and 20 in all', async () => {
  const { aws, kinesis, StreamARN } = await setUp({ transitionMs: HOUR_MS });
  const register = (index: number) =>
    kinesis.registerStreamConsumer({ StreamARN, ConsumerName: `c${index}` });
  await Promise.all([0, 1, 2, 3, 4].map(register));
  await expect(register(5)).rejects.toMatchObject(named('LimitExceededException'));
  aws.kinesis.setConsumerStatus('clicks', 'c0', 'ACTIVE');
  for (let index = 5; index < 20; index++) aws.kinesis.registerConsumer('clicks', `c${index}`);
  await expect(register(20)).rejects.toThrow(/at most 20/);
});
