import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect } from 'vitest';
import {
  type Dialect,
  drain,
  numbered,
  putTo,
  recordingLogger,
  STREAM,
  saved,
  shardId,
  test,
} from '../support/harness.js';

export function fanOutSuite({ fanOut, watchdog }: Dialect) {
  const subscribesTo = (aws, shard) =>
    aws.calls('SubscribeToShard').filter(({ input }) => input.ShardId === shardId(shard));

  describe.concurrent('fan-out', () => {
    test('replaces a silent subscription from its position, and reports it', async ({ world }) => {
      const aws = await world.start({ shards: 3 });
      const logger = recordingLogger();
      putTo(aws, 1, ['a']);
      const source = fanOut(aws, { ...watchdog(1000), logger });
      const tail = world.tail(source);
      await tail.reach(1);
      aws.kinesis
        .subscriptions()
        .find((open) => open.shardId === shardId(1))
        .silence();
      putTo(aws, 1, ['b']);
      expect(await tail.reach(2)).toEqual(['a', 'b']);
      expect(logger.warnings).toContainEqual(expect.stringMatching(/sent nothing.*shardId-000000000001/));
      expect(source.metrics.total('numSilentSubscriptions')).toBeGreaterThan(0);
    });

    test('backs off while the shard is in use', async ({ world }) => {
      const aws = await world.start();
      putTo(aws, 0, numbered(5));
      aws.inject({ operation: 'SubscribeToShard', fail: 'ResourceInUseException', times: 3 });
      expect(await drain(fanOut(aws))).toEqual(numbered(5));
      expect(aws.count('SubscribeToShard')).toBe(4);
    });

    test('delivers the records of the last event, and goes on to the children', async ({ world }) => {
      const aws = await world.start();
      putTo(aws, 0, ['a', 'b']);
      aws.kinesis.split(STREAM, shardId(0));
      putTo(aws, 1, ['c']);
      const events = [];
      aws.inject({ operation: 'SubscribeToShard', rewrite: (event) => events[events.push(event) - 1] });
      expect(await drain(fanOut(aws))).toEqual(['a', 'b', 'c']);
      expect(events[0]).toMatchObject({ ContinuationSequenceNumber: null, Records: { length: 2 } });
      expect(subscribesTo(aws, 0)).toHaveLength(1);
    });

    test('holds 20 shards still while the consumer pauses past the watchdog', async ({ world }) => {
      const aws = await world.start({ shards: 20 });
      const padding = ' '.repeat(2000);
      for (let shard = 0; shard < 20; shard++) putTo(aws, shard, numbered(20, 0, `${padding}${shard}:`));
      aws.inject({ operation: 'SubscribeToShard', maxRecords: 1 });
      const source = fanOut(aws, { ...watchdog(1500), deserialize: (data) => data.toString().trim() });
      const tail = world.tail(source);
      tail.pause = tail.until(() => aws.kinesis.subscriptions().length === 20).then(() => delay(2000));
      const fetchedWhilePaused = await tail.pause.then(() => source.metrics.total('numBytesIn'));
      const openWhilePaused = aws.kinesis.subscriptions().map((open) => open.shardId);

      const records = await tail.reach(400);
      expect(fetchedWhilePaused).toBeLessThan(20 * 3 * 2010);
      expect(openWhilePaused.sort()).toEqual(Array.from({ length: 20 }, (_, shard) => shardId(shard)));
      for (let shard = 0; shard < 20; shard++) {
        expect(records.filter((record) => record.startsWith(`${shard}:`))).toEqual(
          numbered(20, 0, `${shard}:`),
        );
      }
    });

    test('keeps only some of many subscriptions open while the consumer pauses, and misses nothing', async ({
      world,
    }) => {
      const aws = await world.start({ shards: 80, idleEventMs: 1000 });
      aws.inject({ operation: 'SubscribeToShard', maxRecords: 1 });
      const tail = world.tail(fanOut(aws));
      await tail.until(() => aws.kinesis.subscriptions().length === 80);
      tail.pause = tail.until(() => aws.kinesis.subscriptions().length <= 64);
      for (let shard = 0; shard < 80; shard++) putTo(aws, shard, numbered(4, 0, `${shard}:`));
      await tail.pause;
      const records = await tail.reach(320);
      for (let shard = 0; shard < 80; shard++) {
        expect(records.filter((record) => record.startsWith(`${shard}:`))).toEqual(
          numbered(4, 0, `${shard}:`),
        );
      }
    });

    test('waits for a consumer that is being deleted, and registers it again', async ({ world }) => {
      const aws = await world.start({ transitionMs: 50 });
      putTo(aws, 0, ['a']);
      aws.kinesis.registerConsumer(STREAM, 'job');
      aws.kinesis.setConsumerStatus(STREAM, 'job', 'DELETING');
      const source = fanOut(aws);
      const tail = world.tail(source);
      await tail.until(() => aws.count('DescribeStreamConsumer') >= 2);
      expect(aws.count('SubscribeToShard')).toBe(0);
      aws.kinesis.deleteConsumer(STREAM, 'job');
      await tail.reach(1);

      aws.kinesis.deleteConsumer(STREAM, 'job');
      putTo(aws, 0, ['b']);
      expect(await tail.reach(2)).toEqual(['a', 'b']);
      expect(aws.count('RegisterStreamConsumer')).toBe(2);
      expect(saved(source).streams[0].shards[shardId(0)]).not.toBe('ENDED');
    });

    test('renews a subscription that ends or breaks, and repeats nothing', async ({ world }) => {
      const aws = await world.start();
      const tail = world.tail(fanOut(aws));
      const endings = [
        (open) => open.end(),
        (open) => open.reset(),
        (open) => open.fail('InternalFailureException'),
      ];
      for (const [index, end] of endings.entries()) {
        putTo(aws, 0, [`r${index}`]);
        await tail.reach(index + 1);
        end(aws.kinesis.subscriptions()[0]);
      }
      putTo(aws, 0, ['r3']);
      expect(await tail.reach(4)).toEqual(numbered(4));
    });

    test('fails at once on a permanent error', async ({ world }) => {
      const aws = await world.start();
      aws.inject({ operation: 'SubscribeToShard', fail: 'AccessDeniedException' });
      await expect(drain(fanOut(aws))).rejects.toThrow(
        /SubscribeToShard on shardId-0+ of stream 'clicks'.*AccessDenied/,
      );
      expect(aws.count('SubscribeToShard')).toBe(1);
    });

    test('deregisters the consumer at the end, even one that a crash left behind', async ({ world }) => {
      const aws = await world.start({ transitionMs: 50 });
      aws.kinesis.registerConsumer(STREAM, 'job');
      await drain(fanOut(aws));
      expect(aws.count('RegisterStreamConsumer')).toBe(0);
      expect(aws.kinesis.consumers(STREAM)).toEqual([]);
    });
  });
}
