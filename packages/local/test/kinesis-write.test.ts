import { createHash } from 'node:crypto';
import { describe, expect, test } from 'vitest';
import { entries, MIB, named, PROTOCOLS, setUp, shardId, texts } from './support.js';

describe.each(PROTOCOLS)('over %s', (protocol) => {
  test('a record goes to the shard whose range holds the MD5 of its key', async () => {
    const { aws, kinesis } = await setUp({}, protocol);
    aws.kinesis.createStream('wide', { shards: 7 });
    const keys = Array.from({ length: 200 }, (_, index) => `clé-${index}-🙂`);
    const Records = keys.map((PartitionKey) => ({ PartitionKey, Data: Buffer.from('x') }));
    const reply = await kinesis.putRecords({ StreamName: 'wide', Records });

    const { Shards } = await kinesis.listShards({ StreamName: 'wide' });
    const owners = keys.map((key) => {
      const hash = BigInt(`0x${createHash('md5').update(key).digest('hex')}`);
      return Shards.find((shard) => hash <= BigInt(shard.HashKeyRange.EndingHashKey)).ShardId;
    });
    expect(reply.Records.map((record) => record.ShardId)).toEqual(owners);
    expect(new Set(owners).size).toBe(7);
    expect(aws.calls('PutRecords')[0].protocol).toBe(protocol);
  });

  test('every byte value and the largest call come back unchanged', async () => {
    const { put, read } = await setUp({}, protocol);
    const data = Buffer.alloc(MIB - 1, Buffer.from(Array.from({ length: 256 }, (_, byte) => byte)));
    await put(...Array(10).fill(data));
    const { Records } = await read();
    expect(Records.map((record) => data.equals(record.Data))).toEqual(Array(10).fill(true));
  });
});

test('an explicit hash key beats the partition key, and must fit 128 bits', async () => {
  const { aws, kinesis } = await setUp();
  aws.kinesis.createStream('wide', { shards: 2 });
  const put = (hash: bigint) =>
    kinesis.putRecord({ StreamName: 'wide', ...entries('x')[0], ExplicitHashKey: String(hash) });
  expect((await put(2n ** 127n - 1n)).ShardId).toBe(shardId(0));
  expect((await put(2n ** 127n)).ShardId).toBe(shardId(1));
  await expect(put(2n ** 128n)).rejects.toMatchObject(named('InvalidArgumentException'));
});

test('a call that breaks a limit stores nothing', async () => {
  const { kinesis, put, stored } = await setUp();
  const putKey = (PartitionKey: string, bytes = 1) =>
    kinesis.putRecord({ StreamName: 'clicks', PartitionKey, Data: Buffer.alloc(bytes) });
  const refused = named('ValidationException');
  await expect(put()).rejects.toMatchObject(refused);
  await expect(put(...Array(501).fill('x'))).rejects.toMatchObject(refused);
  await expect(put('fits', Buffer.alloc(MIB))).rejects.toMatchObject(refused);
  await expect(putKey('é', MIB - 1)).rejects.toMatchObject(refused);
  await expect(putKey('')).rejects.toMatchObject(refused);
  await expect(putKey('k'.repeat(257))).rejects.toMatchObject(refused);
  await expect(put(...Array(10).fill(Buffer.alloc(MIB - 1)), '')).rejects.toMatchObject(
    named('InvalidArgumentException'),
  );
  expect(stored()).toEqual([]);
  await putKey('k'.repeat(256));
  await put(...Array(500).fill('x'));
  expect(stored()).toHaveLength(501);
});

test('the record limit is set per stream', async () => {
  const { aws, kinesis, StreamARN, put } = await setUp();
  await kinesis.updateMaxRecordSize({ StreamARN, MaxRecordSizeInKiB: 2048 });
  expect((await put(Buffer.alloc(2 * MIB - 1))).FailedRecordCount).toBe(0);
  aws.kinesis.createStream('large', { maxRecordSizeKiB: 4096 });
  const { StreamDescriptionSummary } = await kinesis.describeStreamSummary({ StreamName: 'large' });
  expect(StreamDescriptionSummary.MaxRecordSizeInKiB).toBe(4096);
});

test('an ARN is matched by its stream name alone', async () => {
  const { kinesis, stored } = await setUp();
  const StreamARN = 'arn:aws:kinesis:eu-west-1:012345678901:stream/clicks';
  await kinesis.putRecords({ StreamARN, Records: entries('a') });
  expect(stored()).toEqual(['a']);
  await expect(
    kinesis.putRecords({ StreamARN: `${StreamARN}2`, Records: entries('a') }),
  ).rejects.toMatchObject({
    name: 'ResourceNotFoundException',
    message: expect.stringContaining('clicks2'),
  });
});

test('a dry run stores nothing', async () => {
  const { kinesis, StreamARN, stored } = await setUp();
  const dryRun = kinesis.putRecords({ StreamARN, Records: entries('a'), DryRun: true });
  await expect(dryRun).rejects.toMatchObject(named('DryRunOperationException'));
  expect(stored()).toEqual([]);
});

test('with AUTO distribution one key spreads over the shards, and a key is optional', async () => {
  const { kinesis, read } = await setUp();
  await kinesis.createStream({ StreamName: 'auto', RecordDistributionStrategy: 'AUTO' });
  const Records = [{ Data: Buffer.from('keyless') }, ...entries('a', 'b', 'c')];
  const reply = await kinesis.putRecords({ StreamName: 'auto', Records });
  expect(new Set(reply.Records.map((record) => record.ShardId)).size).toBe(4);
  const page = await read({ StreamName: 'auto', StreamARN: undefined });
  expect(texts(page.Records)).toEqual(['keyless']);
  expect(page.Records[0].PartitionKey).toBeUndefined();
});

test('the direct helper places records, and stores none if one is invalid', async () => {
  const { aws } = await setUp();
  aws.kinesis.createStream('wide', { shards: 2 });
  aws.kinesis.put('wide', [
    { data: 'right', shardId: shardId(1), partitionKey: 'p', arrivalTime: 1000 },
    { data: Uint8Array.of(0, 255), explicitHashKey: 0n },
  ]);
  expect(() => aws.kinesis.put('wide', ['fits', Buffer.alloc(MIB)])).toThrow(/1048576/);
  expect(aws.kinesis.count('wide')).toBe(2);
  expect(aws.kinesis.records('wide')).toMatchObject([
    { text: 'right', shardId: shardId(1), partitionKey: 'p', arrivalTime: 1000 },
    { data: Buffer.of(0, 255), shardId: shardId(0) },
  ]);
});
