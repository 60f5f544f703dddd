import { createHash } from 'node:crypto';
import { until } from '@millrace-tooling/emulators';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { EntryMaker } from '../src/records/entry-maker.js';
import { md5Prefix } from '../src/shards/md5.js';
import { ShardMap } from '../src/shards/shard-map.js';
import { hashKeyOf, prefix, range, setUp } from './support.js';

test("the short MD5 equals Node's", () => {
  const agrees = fc.property(fc.uint8Array({ maxLength: 70, size: 'max' }), (bytes) => {
    const framed = Buffer.from([1, ...bytes, 2]);
    return md5Prefix(framed, 1, bytes.length + 1) === createHash('md5').update(bytes).digest().readInt32BE(0);
  });
  fc.assert(agrees, { seed: 6, numRuns: 2000 });
});

test.each([
  [0n, 'upper'],
  [1n, 'lower'],
])("a boundary %d above a key's hash puts it in the %s shard", (offset, expected) => {
  const boundary = hashKeyOf('key') + offset;
  const shard = (ShardId, first, last) => ({
    ShardId,
    HashKeyRange: { StartingHashKey: `${first}`, EndingHashKey: `${last}` },
  });
  const map = new ShardMap([shard('upper', boundary, 2n ** 128n - 1n), shard('lower', 0n, boundary - 1n)]);
  expect(map.shardOf(new EntryMaker({ serialize: String, partitionKey: String }).make('key'))).toBe(expected);
});

describe('with one shard throttled for good', () => {
  const records = [
    ...range(5000).map((index) => `hot:${index}`),
    ...range(3000).map((index) => `cool:${index}`),
  ];

  async function throttleHotKey(options, prepare = () => {}) {
    const rig = await setUp({ shards: 8 });
    prepare(rig.aws);
    rig.aws.inject({ operation: 'PutRecords', failEntries: ({ partitionKey }) => partitionKey === 'hot' });
    await rig.createSink({ partitionKey: prefix, ...options }).writeBatch({ records });
    return rig;
  }

  test("the other shards' records still flow", async () => {
    const { aws } = await throttleHotKey({});
    await until(() => aws.kinesis.count('clicks') === 3000);
    expect(aws.count('ListShards')).toBe(1);
  });

  test('they do so without permission to list the shards', async () => {
    const deny = (aws) => aws.inject({ operation: 'ListShards', fail: 'AccessDeniedException' });
    const { aws, warnings } = await throttleHotKey({}, deny);
    await until(() => aws.kinesis.count('clicks') === 3000);
    expect(warnings[0]).toContain('without knowing the shards');
  });

  test('they wait their turn when isolation is off', async () => {
    const { aws } = await throttleHotKey({ isolateHotShards: false });
    await until(() => aws.count('PutRecords') >= 5);
    expect([aws.kinesis.count('clicks'), aws.count('ListShards')]).toEqual([0, 0]);
  });
});
