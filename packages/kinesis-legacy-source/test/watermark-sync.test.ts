import { setTimeout as delay } from 'node:timers/promises';
import { describe, expect } from 'vitest';
import {
  Cluster,
  drain,
  putTo,
  STREAM,
  saved,
  shardId,
  test,
} from '../../kinesis-source/test/support/harness.js';
import { planTable } from '../../kinesis-source/test/support/tables.js';
import { InProcessWatermarkTracker } from '../src/index.js';
import { kinesisLegacySourceFactory } from '../src/table.js';
import { fanOut, polling } from './support/legacy-dialect.js';

const timed = { deserialize: Number, watermarks: { eventTime: (time) => time, watermark: (time) => time } };
const synced = { ...timed, watermarkSyncIntervalMs: 300, watermarkLookaheadMs: 1000 };
const times = (...values) => values.map(String);
const knowsGlobal = (source, watermark) => () => source.metrics.total('globalWatermark') === watermark;

// In turn, because a report that waits behind another test's work grows stale.
describe('watermark sync', () => {
  test('holds a shard that runs ahead, with its end behind its records', async ({ world }) => {
    const aws = await world.start({ shards: 2 });
    putTo(aws, 0, times(100));
    // The budget fits one page, so a held page must not keep the slow shard from fetching.
    const source = polling(aws, { ...synced, prefetchBytes: 1 });
    const tail = world.tail(source);
    await tail.until(knowsGlobal(source, 100));

    putTo(aws, 1, times(500, 1100, 1101, 5000, 5001));
    aws.kinesis.split(STREAM, shardId(1));
    await tail.reach(4);
    await delay(400);
    expect(tail.records).toEqual([100, 500, 1100, 1101]);
    expect(saved(source).streams[0].shards[shardId(1)]).not.toBe('ENDED');

    putTo(aws, 0, times(6000));
    expect((await tail.reach(7)).toSorted((a, b) => a - b).slice(4)).toEqual([5000, 5001, 6000]);
  });

  test.for([
    ['GetShardIterator', polling],
    ['SubscribeToShard', fanOut],
  ])(
    'drops held pages that exceed the budget, and starts again with %s',
    async ([operation, create], { world }) => {
      const aws = await world.start({ shards: 4 });
      putTo(aws, 0, times(100));
      const source = create(aws, { ...synced, prefetchBytes: 1 });
      const tail = world.tail(source);
      await tail.until(knowsGlobal(source, 100));
      for (const shard of [1, 2, 3]) putTo(aws, shard, times(5000 + shard, 5010 + shard, 5020 + shard));
      aws.kinesis.split(STREAM, shardId(3));
      await tail.reach(4);

      putTo(aws, 0, times(6000));
      const records = (await tail.reach(11)).toSorted((a, b) => a - b);
      expect(records).toEqual([100, 5001, 5002, 5003, 5011, 5012, 5013, 5021, 5022, 5023, 6000]);
      // One held page may stay.
      const restarts = aws
        .calls(operation)
        .filter(({ input }) => input.StartingSequenceNumber ?? input.StartingPosition?.SequenceNumber);
      expect(restarts.length).toBeGreaterThanOrEqual(2);
    },
  );

  test.for(['a tracker', 'peers'])('spans subtasks through %s', async (via, { world }) => {
    const aws = await world.start({ shards: 2 });
    const cluster = new Cluster();
    const watermarkTracker = via === 'peers' ? undefined : new InProcessWatermarkTracker();
    const [slow, fast] = [0, 1].map((index) => {
      const shardAssigner = (shard) => Number(shard.shardId.slice(-1));
      const source = polling(aws, {
        ...synced,
        watermarkSyncIntervalMs: 600,
        watermarkTracker,
        shardAssigner,
        subtask: { index, count: 2 },
      });
      return {
        source,
        tail: world.tail(source, { peers: via === 'peers' ? cluster.peersOf(index) : undefined }),
      };
    });
    putTo(aws, 0, times(100));
    await fast.tail.until(knowsGlobal(fast.source, 100));
    putTo(aws, 1, times(2000, 2001));
    await fast.tail.reach(1);
    await delay(100);
    expect(fast.tail.records).toEqual([2000]);

    // A subtask that has stopped reporting no longer counts.
    await slow.tail.stop();
    expect(await fast.tail.reach(2)).toEqual([2000, 2001]);
  });

  test('stops fetching a held shard once its queue is full', async ({ world }) => {
    const aws = await world.start();
    putTo(aws, 0, times(...Array.from({ length: 20 }, (_, index) => 9000 + index)));
    const watermarkTracker = { update: () => 0 };
    const source = polling(aws, {
      ...synced,
      watermarkTracker,
      watermarkQueueCapacity: 5,
      maxRecordCount: 2,
    });
    const tail = world.tail(source);
    await tail.until(() => aws.count('GetRecords') >= 3);
    await delay(300);
    expect([tail.records, aws.count('GetRecords')]).toEqual([[9000], 3]);
  });

  test('looks at least three intervals ahead', async ({ world }) => {
    const aws = await world.start();
    putTo(aws, 0, times(29_000, 31_000, 32_000));
    const tail = world.tail(
      polling(aws, { ...timed, watermarkSyncIntervalMs: 10_000, watermarkTracker: { update: () => 0 } }),
    );
    expect(await tail.reach(2)).toEqual([29_000, 31_000]);
  });

  test('does not keep a read from catching up', async ({ world }) => {
    const aws = await world.start({ shards: 2 });
    putTo(aws, 0, times(1));
    putTo(aws, 1, times(10_000, 20_000, 30_000));
    expect(
      await drain(polling(aws, { ...timed, watermarkSyncIntervalMs: 5, maxRecordCount: 1 })),
    ).toHaveLength(4);
  });

  test('and the idle interval work in a table', async ({ world }) => {
    const aws = await world.start({ shards: 2 });
    putTo(aws, 0, ['{"id":7}']);
    const options = { stream: STREAM, 'aws.endpoint': aws.endpoint, 'scan.stream.initpos': 'TRIM_HORIZON' };
    const watermarks = { eventTime: ([id]) => id, watermark: ([id]) => id };
    const plan = (more, context = { watermarks }) =>
      planTable(kinesisLegacySourceFactory, { ...options, ...more }, context);

    const idling = plan({ 'scan.shard.idle.interval': '50' }).create();
    const idlingTail = world.tail(idling);
    await idlingTail.until(() => idlingTail.watermark === 7);
    expect(idling.metrics.collect().map(({ name }) => name)).not.toContain('globalWatermark');

    const syncing = plan({ 'scan.watermark.sync.interval': '20' }).create();
    await world.tail(syncing).until(knowsGlobal(syncing, 7));
    expect(plan({ 'scan.watermark.sync.interval': '20' }, {}).warnings).toEqual([
      expect.stringContaining('WATERMARK'),
    ]);
  });
});
