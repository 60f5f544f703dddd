import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { errorsOf, MIB, named, setUp, shardId } from './support.js';

const THROTTLED = 'ProvisionedThroughputExceededException';

// Quotas refill by performance.now() alone, so with it stopped they are exact on any machine.
beforeEach(() => void vi.useFakeTimers({ toFake: ['performance'] }));
afterEach(() => void vi.useRealTimers());

test('a shard takes 1,000 records a second', async () => {
  const { aws, put } = await setUp({ rateLimits: true });
  const putFull = () => put(...Array(500).fill('x'));
  await Promise.all([putFull(), putFull()]);
  vi.advanceTimersByTime(100);
  const reply = await putFull();
  expect(reply.FailedRecordCount).toBe(400);
  expect(reply.Records[100].ErrorCode).toBe(THROTTLED);
  expect(aws.counters).toMatchObject({ acceptedEntries: 1100, throttledEntries: 400 });
});

test('a shard takes 1 MiB a second', async () => {
  const { put } = await setUp({ rateLimits: true });
  expect((await put(...Array(5).fill(Buffer.alloc(MIB / 4 - 1)))).FailedRecordCount).toBe(1);
});

test('a shard gives 5 iterators and 5 reads a second', async () => {
  const { aws, kinesis, iterator } = await setUp({ rateLimits: true });
  const ShardIterator = await iterator();
  expect(await errorsOf(5, () => iterator())).toEqual([THROTTLED]);
  expect(await errorsOf(6, () => kinesis.getRecords({ ShardIterator }))).toEqual([THROTTLED]);
  expect(aws.counters.throttledCalls).toBe(2);
});

test('a large read is paid off before the next', async () => {
  const { aws, read } = await setUp({ rateLimits: { shardReadBytes: 100 } });
  aws.kinesis.put('clicks', ['x'.repeat(499)]);
  await read();
  vi.advanceTimersByTime(3900);
  await expect(read()).rejects.toMatchObject(named(THROTTLED));
  vi.advanceTimersByTime(200);
  expect((await read()).Records).toHaveLength(1);
});

test('control calls and subscribe calls are limited', async () => {
  const { aws, kinesis, StreamARN } = await setUp({ rateLimits: true });
  expect(await errorsOf(21, () => kinesis.describeStreamSummary({ StreamARN }))).toEqual([
    'LimitExceededException',
  ]);
  const ConsumerARN = aws.kinesis.registerConsumer('clicks', 'reader');
  const request = { ConsumerARN, ShardId: shardId(0), StartingPosition: { Type: 'LATEST' } };
  expect(await errorsOf(2, () => kinesis.subscribeToShard(request))).toEqual(['LimitExceededException']);
});

test('a delivery stream limits bytes by the entry, and calls', async () => {
  const { aws, firehose } = await setUp({ rateLimits: { firehoseBytes: 10, firehoseCalls: 1 } });
  aws.firehose.createDeliveryStream('clicks');
  const put = () =>
    firehose.putRecordBatch({
      DeliveryStreamName: 'clicks',
      Records: Array(3).fill({ Data: Buffer.alloc(5) }),
    });
  expect((await put()).RequestResponses[2].ErrorCode).toBe('ServiceUnavailableException');
  await expect(put()).rejects.toMatchObject(named('ServiceUnavailableException'));
  expect(aws.firehose.count('clicks')).toBe(2);
});

test('a table leaves items unprocessed, and fails a call that it can take nothing of', async () => {
  const { aws, dynamodb } = await setUp({ rateLimits: { tableWriteUnits: 2 } });
  await aws.dynamodb.createTable('clicks', { partitionKey: 'id' });
  const clicks = ['a', 'b', 'c'].map((S) => ({ PutRequest: { Item: { id: { S } } } }));
  const write = () => dynamodb.batchWriteItem({ RequestItems: { clicks } });
  expect((await write()).UnprocessedItems).toEqual({ clicks: [clicks[2]] });
  await expect(write()).rejects.toMatchObject(named(THROTTLED));
  await expect(dynamodb.putItem({ TableName: 'clicks', ...clicks[2].PutRequest })).rejects.toMatchObject(
    named(THROTTLED),
  );
});

test('nothing is throttled by default', async () => {
  const { put, read } = await setUp();
  await Promise.all([1, 2, 3].map(() => put(...Array(500).fill('x'))));
  expect(await errorsOf(10, () => read())).toEqual([]);
  expect((await read()).Records).toHaveLength(1500);
});
