import { gunzipSync } from 'node:zlib';
import { KinesisClient, PutRecordsCommand } from '@aws-sdk/client-kinesis';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test } from 'vitest';
import { KinesisSink, KinesisStreamsSink } from '../src/index.js';
import snapshotV1 from './fixtures/snapshot-v1.json' with { type: 'json' };
import { prefix, range, setUp } from './support.js';

const MIB = 1024 * 1024;

describe('the wire', () => {
  test("a request's body equals the SDK's", async () => {
    const { aws, streamArn, createSink } = await setUp();
    const client = new KinesisClient(aws.config);
    onTestFinished(() => client.destroy());
    const sink = createSink({
      streamArn,
      serialize: ({ Data }) => Data,
      partitionKey: ({ PartitionKey }) => PartitionKey,
    });
    const unit = fc.oneof(
      fc.constantFrom('"', '\\', '\n', '\0', 'a'),
      fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
    );
    const record = fc.record({
      Data: fc.uint8Array({ maxLength: 400, size: 'max' }),
      PartitionKey: fc.string({ unit, minLength: 1, maxLength: 128, size: 'medium' }),
    });
    const bodiesAgree = fc.asyncProperty(fc.array(record, { minLength: 1 }), async (records) => {
      await sink.writeBatch({ records });
      await sink.flush();
      await client.send(
        new PutRecordsCommand({ StreamName: 'clicks', StreamARN: streamArn, Records: records }),
      );
      const [ours, theirs] = aws.calls('PutRecords').slice(-2);
      expect([ours.input, ours.bytes]).toEqual([theirs.input, theirs.bytes]);
    });
    await fc.assert(bodiesAgree, { seed: 4, numRuns: 40 });
  });

  test.each([
    ['no results', () => ({})],
    ['a result too few', (reply) => ({ ...reply, Records: reply.Records.slice(1) })],
    ['a result too many', (reply) => ({ ...reply, Records: [...reply.Records, reply.Records[0]] })],
    ['an empty result', (reply) => ({ ...reply, Records: [reply.Records[0], {}] })],
    ['a null result', (reply) => ({ ...reply, Records: [null, reply.Records[0]] })],
    ['a failure that no result shows', (reply) => ({ ...reply, FailedRecordCount: 1 })],
    ['its results in the wrong place', (reply) => ({ FailedRecordCount: 0, Inner: reply })],
  ])('a reply with %s is not a success', async (_, rewrite) => {
    const { aws, deliver } = await setUp();
    aws.inject({ operation: 'PutRecords', rewrite });
    await expect(deliver(['a', 'b'], { maxAttempts: 2 })).rejects.toThrow(
      /reply to PutRecords is not valid.*2 attempts/,
    );
  });

  test('a failed result counts even when the reply says that none failed', async () => {
    const { aws, deliver, stored } = await setUp();
    const rewrite = (reply) => ({ ...reply, FailedRecordCount: 0 });
    aws.inject({ operation: 'PutRecords', times: 1, failEntries: [0], entryError: 'SomethingNew', rewrite });
    await deliver(['a', 'b']);
    expect(stored().map(({ text }) => text)).toEqual(['b', 'a']);
  });

  test('an entry that KMS denies fails the sink', async () => {
    const { aws, deliver } = await setUp();
    aws.inject({ operation: 'PutRecords', failEntries: [0], entryError: 'KMSAccessDeniedException' });
    await expect(deliver(['a'])).rejects.toThrow('KMSAccessDeniedException');
  });
});

describe('partition keys', () => {
  test('are fresh UUIDs by default, kept through a retry', async () => {
    const { aws, deliver, stored } = await setUp({ shards: 4 });
    aws.inject({ operation: 'PutRecords', times: 1, fail: 'InternalFailure' });
    await deliver(range(1500));
    const keys = new Set(stored().map(({ partitionKey }) => partitionKey));
    expect(keys.size).toBe(1500);
    for (const key of keys)
      expect(key).toMatch(/^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/);
    expect(aws.calls('PutRecords')[0].input.Records.every(({ PartitionKey }) => keys.has(PartitionKey))).toBe(
      true,
    );
    expect(aws.count('ListShards')).toBe(0);
  });

  test.each([
    ['is null', null],
    ['is number', 7],
    ['is empty', ''],
    ['has 257 characters', 'k'.repeat(257)],
  ])('one that %s is refused when it is written', async (problem, key) => {
    const { createSink } = await setUp();
    await expect(createSink({ partitionKey: () => key }).write('a')).rejects.toThrow(
      `partition key ${problem}.`,
    );
  });

  test('keep their order through a retry in ordered mode', async () => {
    const { aws, deliver, stored } = await setUp();
    const isSecond = ({ text }) => text === 'k:2';
    const fault = aws.inject({ operation: 'PutRecords', skip: 1, times: 1, failEntries: isSecond });
    await deliver(['k:1', 'k:2', 'j:1', 'k:3'], { partitionKey: prefix, ordered: true });
    expect([fault.hits, aws.counters.failedEntries]).toEqual([1, 1]);
    expect(stored().map(({ text }) => text)).toEqual(['k:1', 'j:1', 'k:2', 'k:3']);
  });
});

describe('the stream', () => {
  test('is named, with its region, when it is missing', async () => {
    const { createSink } = await setUp();
    await expect(createSink({ stream: 'clacks' }).open()).rejects.toThrow(
      /'clacks' in us-east-1.*ResourceNotFound/,
    );
  });

  test('is taken from the ARN, and so is the region', async () => {
    const { aws, deliver } = await setUp();
    const streamArn = 'arn:aws:kinesis:eu-west-1:000000000000:stream/clicks';
    await deliver(['a'], { stream: 'other', streamArn, region: undefined });
    const [{ input, headers }] = aws.calls('PutRecords');
    expect(input).toMatchObject({ StreamName: 'clicks', StreamARN: streamArn });
    expect(headers.authorization).toContain('/eu-west-1/kinesis/');
  });

  test('is waited for while it is created', async () => {
    const { aws, deliver } = await setUp();
    const rewrite = (reply) => ({
      StreamDescriptionSummary: { ...reply.StreamDescriptionSummary, StreamStatus: 'CREATING' },
    });
    aws.inject({ operation: 'DescribeStreamSummary', times: 1, rewrite });
    await deliver(['a']);
    expect(aws.count('DescribeStreamSummary')).toBe(2);
  });

  test('gives its own record limit, and a call never passes 10 MiB', async () => {
    const { aws, deliver } = await setUp({ maxRecordSizeKiB: 6 * 1024 });
    const options = { partitionKey: () => 'k', maxBatchSizeInBytes: 100 * MIB };
    await deliver(
      range(2).map(() => 'x'.repeat(6 * MIB - 1)),
      options,
    );
    await expect(deliver(['x'.repeat(6 * MIB)], options)).rejects.toThrow(`the limit is ${6 * MIB}`);
    expect([aws.count('PutRecords'), aws.kinesis.count('clicks')]).toEqual([2, 2]);
  });

  test('need not be describable, and then the option sets the record limit', async () => {
    const { aws, deliver, stored } = await setUp({ maxRecordSizeKiB: 2048 });
    aws.inject({ operation: 'DescribeStreamSummary', fail: 'AccessDeniedException' });
    await expect(deliver(['x'.repeat(MIB)])).rejects.toThrow('too large');
    await deliver(['x'.repeat(MIB)], { maxRecordSizeInBytes: 2 * MIB });
    expect(stored()).toHaveLength(1);
  });

  test('cannot keep order when it ignores keys', async () => {
    const { aws, createSink } = await setUp();
    const rewrite = () => ({ StreamDescriptionSummary: { RecordDistributionStrategy: 'AUTO' } });
    aws.inject({ operation: 'DescribeStreamSummary', rewrite });
    await expect(createSink({ partitionKey: prefix, ordered: true }).open()).rejects.toThrow(
      'AUTO distribution',
    );
  });
});

test('buffers that are used again never overwrite a record that is still being retried', async () => {
  const { aws, createSink, stored } = await setUp({}, { keepCalls: 1 });
  const fault = aws.inject({
    failEntries: ({ text }) => text.startsWith('7:'),
    entryError: 'InternalFailure',
  });
  const sink = createSink({ retryMaxDelayMs: 5, maxBatchSize: 50, maxBufferedRequests: 51 });
  const records = range(1000).map((index) => `${index}:`.repeat(300));
  for (const record of records) await sink.write(record);
  fault.remove();
  await sink.close();
  expect(
    stored()
      .map(({ text }) => text)
      .sort(),
  ).toEqual(records.sort());
});

test('gzip compresses each payload before its size is judged', async () => {
  const { deliver, stored } = await setUp();
  const records = ['short', 'x'.repeat(2 * MIB)];
  await deliver(records, { compression: 'gzip' });
  expect(stored().map(({ data }) => gunzipSync(data).toString())).toEqual(records);
});

test('a version 1 snapshot opens, and is written the same', async () => {
  const { createSink, stored } = await setUp();
  const sink = createSink();
  await sink.restore(snapshotV1);
  expect(sink.snapshot()).toEqual(snapshotV1);
  await expect(sink.restore({ ...snapshotV1, entries: [{ data: '!', partitionKey: 'k' }] })).rejects.toThrow(
    'entry 0 is damaged',
  );
  await sink.close();
  const saved = stored().map(({ data, partitionKey }) => ({ data: data.toString('base64'), partitionKey }));
  expect(snapshotV1.entries).toMatchObject(saved);
});

test("a caller's own client is used, and left open", async () => {
  const { aws, stored } = await setUp();
  const client = new KinesisClient(aws.config);
  onTestFinished(() => client.destroy());
  for (const record of ['a', 'b']) {
    await using sink = new KinesisSink({ client, stream: 'clicks', serialize: String });
    await sink.write(record);
  }
  expect(stored()).toHaveLength(2);
});

test('the builder sets the same options', async () => {
  const { aws, streamArn, stored } = await setUp();
  const letters = [];
  const sink = KinesisStreamsSink.builder()
    .setKinesisClientProperties({ 'aws.region': aws.region, 'aws.endpoint': aws.endpoint })
    .setStreamName('overridden')
    .setStreamArn(streamArn)
    .setSerializationSchema(String)
    .setPartitionKeyGenerator({ apply: prefix })
    .setMaxBatchSize(2)
    .setMaxRecordSizeInBytes(5)
    .setDeadLetterHandler(({ entry }) => letters.push(entry))
    .build();
  await sink.writeBatch({ records: ['a:1', 'b:2', 'c:long', 'd:3'] });
  await sink.close();
  expect(stored().map(({ partitionKey }) => partitionKey)).toEqual(['a', 'b', 'd']);
  expect([aws.count('PutRecords'), letters]).toEqual([2, [{ data: btoa('c:long'), partitionKey: 'c' }]]);
});

test.each([
  [{ stream: undefined }, "'stream' or 'streamArn'"],
  [{ stream: 'arn:aws:kinesis:us-east-1:000000000000:stream/a' }, "must be a stream's name"],
  [{ streamArn: 'clicks' }, "must be a stream's ARN"],
  [{ serialize: undefined }, "Missing required option 'serialize'"],
  [{ partitionKey: 'id' }, 'must be a function'],
  [{ ordered: true }, 'random keys have no order'],
  [{ agregate: true }, "Did you mean 'aggregate'"],
])('refuses the options %o', (options, message) => {
  expect(() => new KinesisSink({ stream: 'clicks', serialize: String, ...options })).toThrow(message);
});
