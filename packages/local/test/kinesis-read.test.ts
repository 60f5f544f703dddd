import { describe, expect, test } from 'vitest';
import { HOUR_MS, MIB, named, PROTOCOLS, setUp, shardId, texts } from './support.js';

describe.each(PROTOCOLS)('over %s', (protocol) => {
  test('each iterator type starts where it should', async () => {
    const { aws, kinesis, iterator, read } = await setUp({}, protocol);
    const now = Date.now();
    const records = ['a', 'b', 'c'].map((data, index) => ({ data, arrivalTime: now - 3000 + index * 1000 }));
    const StartingSequenceNumber = aws.kinesis.put('clicks', records)[1].sequenceNumber;
    const from = async (ShardIteratorType, more = {}) =>
      texts((await read({ ShardIteratorType, ...more })).Records);

    expect(await from('TRIM_HORIZON')).toEqual(['a', 'b', 'c']);
    expect(await from('AT_SEQUENCE_NUMBER', { StartingSequenceNumber })).toEqual(['b', 'c']);
    expect(await from('AFTER_SEQUENCE_NUMBER', { StartingSequenceNumber })).toEqual(['c']);
    expect(await from('AT_TIMESTAMP', { Timestamp: new Date(now - 2000) })).toEqual(['b', 'c']);
    expect(await from('AT_TIMESTAMP', { Timestamp: new Date(now) })).toEqual([]);
    const ShardIterator = await iterator({ ShardIteratorType: 'LATEST' });
    aws.kinesis.put('clicks', ['d']);
    expect(texts((await kinesis.getRecords({ ShardIterator })).Records)).toEqual(['d']);
  });

  test('a closed shard ends with its last records and its children', async () => {
    const { aws, kinesis, iterator, read } = await setUp({}, protocol);
    aws.kinesis.put('clicks', ['a', 'b']);
    const children = aws.kinesis.split('clicks', shardId(0));
    const merged = aws.kinesis.merge('clicks', ...children);

    const first = await kinesis.getRecords({ ShardIterator: await iterator(), Limit: 1 });
    expect(first.ChildShards).toBeUndefined();
    expect(first.MillisBehindLatest).toBeGreaterThan(0);
    const last = await kinesis.getRecords({ ShardIterator: first.NextShardIterator });
    expect(texts(last.Records)).toEqual(['b']);
    expect(last.MillisBehindLatest).toBe(0);
    expect(last.NextShardIterator).toBeUndefined();
    expect(last.ChildShards.map((child) => child.ShardId)).toEqual(children);
    expect((await read({ ShardId: children[1] })).ChildShards).toMatchObject([
      { ShardId: merged, ParentShards: children },
    ]);
  });
});

test('a page holds at most 10,000 records and 10 MiB', async () => {
  const { aws, read } = await setUp();
  aws.kinesis.put('clicks', Array(10_001).fill('x'));
  expect((await read()).Records).toHaveLength(10_000);
  aws.kinesis.trim('clicks', shardId(0));
  aws.kinesis.put('clicks', Array(11).fill({ data: Buffer.alloc(MIB - 1), partitionKey: 'k' }));
  expect((await read()).Records).toHaveLength(10);
});

test('a start in the future, or at a sequence number from elsewhere, is refused', async () => {
  const { aws, iterator } = await setUp({ clockOffsetMs: -60_000 });
  const refused = named('InvalidArgumentException');
  await expect(iterator({ ShardIteratorType: 'AT_TIMESTAMP', Timestamp: new Date() })).rejects.toMatchObject(
    refused,
  );
  const [{ sequenceNumber }] = aws.kinesis.put('clicks', ['a']);
  const [ShardId] = aws.kinesis.split('clicks', shardId(0));
  const request = {
    ShardId,
    ShardIteratorType: 'AT_SEQUENCE_NUMBER',
    StartingSequenceNumber: sequenceNumber,
  };
  await expect(iterator(request)).rejects.toMatchObject(refused);
});

test('an iterator expires after five minutes, or on request', async () => {
  const { aws, kinesis, iterator, read } = await setUp();
  const expired = named('ExpiredIteratorException');
  const old = await iterator();
  aws.clockOffsetMs = 301_000;
  await expect(kinesis.getRecords({ ShardIterator: old })).rejects.toMatchObject(expired);
  const fresh = await iterator();
  aws.kinesis.expireIterators();
  await expect(kinesis.getRecords({ ShardIterator: fresh })).rejects.toMatchObject(expired);
  await expect(kinesis.getRecords({ ShardIterator: 'junk' })).rejects.toMatchObject(
    named('InvalidArgumentException'),
  );
  expect((await read()).Records).toEqual([]);
});

test('records and closed shards expire with the retention period', async () => {
  const { aws, kinesis, StreamARN, read } = await setUp();
  aws.kinesis.createStream('kept', { retentionHours: 100 });
  aws.kinesis.put('kept', ['old']);
  await kinesis.increaseStreamRetentionPeriod({ StreamARN, RetentionPeriodHours: 48 });
  const [left] = aws.kinesis.split('clicks', shardId(0));
  aws.kinesis.put('clicks', [{ data: 'old', shardId: left }]);
  aws.clockOffsetMs = 47 * HOUR_MS;
  aws.kinesis.put('clicks', [{ data: 'new', shardId: left }]);
  expect(texts((await read({ ShardId: left })).Records)).toEqual(['old', 'new']);

  aws.clockOffsetMs = 49 * HOUR_MS;
  expect(texts((await read({ ShardId: left })).Records)).toEqual(['new']);
  await expect(read()).rejects.toMatchObject(named('ResourceNotFoundException'));
  expect(aws.kinesis.count('kept')).toBe(1);
});

test('reading from a trimmed position goes on with what remains', async () => {
  const { aws, read } = await setUp();
  const [{ sequenceNumber }] = aws.kinesis.put('clicks', ['a', 'b', 'c']);
  aws.kinesis.trim('clicks', shardId(0), 2);
  const page = await read({
    ShardIteratorType: 'AFTER_SEQUENCE_NUMBER',
    StartingSequenceNumber: sequenceNumber,
  });
  expect(texts(page.Records)).toEqual(['c']);
});

test('a stream that is made again shares no position with the old one', async () => {
  const { aws, kinesis, StreamARN, iterator } = await setUp();
  const createdAt = async () =>
    (
      await kinesis.describeStreamSummary({ StreamARN })
    ).StreamDescriptionSummary.StreamCreationTimestamp.getTime();
  const [{ sequenceNumber }] = aws.kinesis.put('clicks', ['a']);
  const [ShardIterator, before] = [await iterator(), await createdAt()];
  aws.kinesis.deleteStream('clicks');
  aws.kinesis.createStream('clicks');

  expect(await createdAt()).toBeGreaterThan(before);
  await expect(kinesis.getRecords({ ShardIterator })).rejects.toMatchObject(
    named('ResourceNotFoundException'),
  );
  await expect(
    iterator({ ShardIteratorType: 'AT_SEQUENCE_NUMBER', StartingSequenceNumber: sequenceNumber }),
  ).rejects.toMatchObject(named('InvalidArgumentException'));
});
