import { until } from '@millrace-tooling/emulators';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { entries, HOUR_MS, named, setUp, shardId } from './support.js';

const ids = (reply) => reply.Shards.map((shard) => shard.ShardId);

test('streams are created, listed and deleted', async () => {
  const { aws, kinesis } = await setUp({ region: 'eu-west-1' });
  await kinesis.createStream({ StreamName: 'views', ShardCount: 3 });
  await expect(kinesis.createStream({ StreamName: 'views' })).rejects.toMatchObject(
    named('ResourceInUseException'),
  );
  expect((await kinesis.describeStream({ StreamName: 'views', Limit: 2 })).StreamDescription).toMatchObject({
    StreamARN: 'arn:aws:kinesis:eu-west-1:000000000000:stream/views',
    StreamStatus: 'ACTIVE',
    Shards: [{ ShardId: shardId(0) }, { ShardId: shardId(1) }],
    HasMoreShards: true,
  });
  const { StreamNames, NextToken } = await kinesis.listStreams({ Limit: 1 });
  expect([StreamNames, (await kinesis.listStreams({ NextToken })).StreamNames]).toEqual([
    ['clicks'],
    ['views'],
  ]);
  await kinesis.deleteStream({ StreamARN: aws.kinesis.arn('views') });
  expect(aws.kinesis.streams()).toEqual(['clicks']);
});

test('a stream takes no records while it is CREATING', async () => {
  const { kinesis } = await setUp({ transitionMs: HOUR_MS });
  await kinesis.createStream({ StreamName: 'views', ShardCount: 1 });
  const { StreamDescription } = await kinesis.describeStream({ StreamName: 'views' });
  expect(StreamDescription.StreamStatus).toBe('CREATING');
  const put = kinesis.putRecords({ StreamName: 'views', Records: entries('a') });
  await expect(put).rejects.toMatchObject(named('ResourceNotFoundException'));
});

test('a DELETING stream is gone after the transition', async () => {
  const { aws, kinesis, StreamARN } = await setUp({ transitionMs: 20 });
  await kinesis.deleteStream({ StreamARN });
  expect(await until(() => aws.kinesis.streams().length === 0)).toBe(true);
});

test('splits and merges are listed with their lineage', async () => {
  const { kinesis, StreamARN } = await setUp();
  const merge = (a: number, b: number) =>
    kinesis.mergeShards({ StreamARN, ShardToMerge: shardId(a), AdjacentShardToMerge: shardId(b) });
  await kinesis.splitShard({ StreamARN, ShardToSplit: shardId(0), NewStartingHashKey: '100' });
  await kinesis.splitShard({ StreamARN, ShardToSplit: shardId(2), NewStartingHashKey: '200' });
  await expect(merge(1, 4)).rejects.toThrow(/not adjacent/);
  await expect(merge(1, 2)).rejects.toThrow(/has been split or merged/);
  await merge(1, 3);

  const { Shards } = await kinesis.listShards({ StreamARN });
  const open = Shards.filter((shard) => !shard.SequenceNumberRange.EndingSequenceNumber);
  expect(open).toMatchObject([
    { ShardId: shardId(4), ParentShardId: shardId(2) },
    {
      ParentShardId: shardId(1),
      AdjacentParentShardId: shardId(3),
      HashKeyRange: { StartingHashKey: '0', EndingHashKey: '199' },
    },
  ]);
});

test('UpdateShardCount at most doubles or halves', async () => {
  const { kinesis, StreamARN } = await setUp();
  const scale = (TargetShardCount: number) =>
    kinesis.updateShardCount({ StreamARN, TargetShardCount, ScalingType: 'UNIFORM_SCALING' });
  await expect(scale(3)).rejects.toMatchObject(named('InvalidArgumentException'));
  await scale(2);
  expect((await kinesis.describeStreamSummary({ StreamARN })).StreamDescriptionSummary.OpenShardCount).toBe(
    2,
  );
});

test('after any rescaling the open shards cover every hash key once', async () => {
  const { aws } = await setUp();
  const coversAll = (count: number) => {
    aws.kinesis.updateShardCount('clicks', count);
    const open = aws.kinesis.shards('clicks').filter((shard) => shard.open);
    open.sort((a, b) => (a.startingHashKey < b.startingHashKey ? -1 : 1));
    expect(open).toHaveLength(count);
    expect([...open.map((shard) => shard.startingHashKey), 2n ** 128n]).toEqual([
      0n,
      ...open.map((shard) => shard.endingHashKey + 1n),
    ]);
  };
  fc.assert(fc.property(fc.integer({ min: 1, max: 12 }), coversAll), { seed: 1, numRuns: 40 });
});

test('ListShards pages keep their filter, and take nothing beside the token', async () => {
  const { aws, kinesis, StreamARN } = await setUp({ listShardsPageSize: 2 });
  aws.kinesis.updateShardCount('clicks', 4);
  const first = await kinesis.listShards({ StreamARN, ShardFilter: { Type: 'AT_LATEST' } });
  const { NextToken } = first;
  const second = await kinesis.listShards({ NextToken });
  expect([ids(first), ids(second), second.NextToken]).toEqual([
    [1, 3].map(shardId),
    [5, 6].map(shardId),
    undefined,
  ]);
  await expect(kinesis.listShards({ NextToken, StreamARN })).rejects.toMatchObject(
    named('InvalidArgumentException'),
  );
  aws.clockOffsetMs = 301_000;
  await expect(kinesis.listShards({ NextToken })).rejects.toMatchObject(named('ExpiredNextTokenException'));
});

test('each shard filter selects its shards', async () => {
  const { aws, kinesis, StreamARN } = await setUp();
  const list = async (Type, more = {}) =>
    ids(await kinesis.listShards({ StreamARN, ShardFilter: { Type, ...more } }));
  const children = aws.kinesis.split('clicks', shardId(0));
  aws.clockOffsetMs = 2 * HOUR_MS;
  const merged = aws.kinesis.merge('clicks', ...children);
  const Timestamp = new Date(Date.now() + HOUR_MS);

  expect(await list('FROM_TRIM_HORIZON')).toEqual([shardId(0), ...children, merged]);
  expect(await list('AT_TRIM_HORIZON')).toEqual([shardId(0)]);
  expect(await list('AT_LATEST')).toEqual([merged]);
  expect(await list('AT_TIMESTAMP', { Timestamp })).toEqual(children);
  expect(await list('FROM_TIMESTAMP', { Timestamp })).toEqual([...children, merged]);
  expect(await list('AFTER_SHARD_ID', { ShardId: children[1] })).toEqual([merged]);
  aws.kinesis.expireShard('clicks', shardId(0));
  expect(await list('AT_TRIM_HORIZON')).toEqual(children);
});
