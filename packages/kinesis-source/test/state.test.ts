import { describe, expect } from 'vitest';
import { convertLegacyState, KinesisSource } from '../src/index.js';
import { kinesisSourceFactory } from '../src/table.js';
import version1 from './fixtures/state-v1.json' with { type: 'json' };
import { drain, putTo, STREAM, saved, test } from './support/harness.js';
import { polling } from './support/kinesis-dialect.js';
import { planTable } from './support/tables.js';

const offline = () => new KinesisSource({ stream: STREAM });
const withShards = (shards, more = {}) => ({
  ...version1,
  streams: [{ ...version1.streams[0], shards, ...more }],
});

describe('saved state', () => {
  test('of version 1 opens, and is the snapshot until something is read', () => {
    const source = offline();
    source.read({ state: version1 });
    expect(source.snapshot()).toEqual(version1);
  });

  test.for([
    [{ ...version1, version: 2 }, /version 2.*up to version 1/],
    [{ ...version1, connector: 'kinesis-legacy' }, /'kinesis-legacy'.*AT_TIMESTAMP.*convertLegacyState/],
    [{ ...version1, connector: 'dynamodb-streams' }, /cannot resume from it.$/],
    [JSON.stringify(version1), /JSON.parse/],
    [{}, /not a snapshot/],
    [withShards({ a: { sequenceNumber: 5 } }), /damaged/],
    [withShards({ a: { sequence: '5' } }), /damaged/],
    [withShards(null), /damaged/],
  ])('is refused when it is not ours to read (%#)', async ([state, message]) => {
    await expect(drain(offline(), { state })).rejects.toThrow(message);
  });

  test('converts from the legacy source with every position as it was', () => {
    expect(convertLegacyState({ ...version1, connector: 'kinesis-legacy' })).toEqual(version1);
  });

  test('merges to the furthest position, in either order', () => {
    const ascending = [
      { timestamp: 2000 },
      { timestamp: 1000 },
      { sequenceNumber: '9' },
      { sequenceNumber: '10', subSequenceNumber: 0 },
      { sequenceNumber: '10', subSequenceNumber: 1, values: 2 },
      { sequenceNumber: '10', subSequenceNumber: 1 },
      { sequenceNumber: '10' },
      'ENDED',
    ].map((position) => withShards({ shard: position }));
    const source = offline();
    for (const [index, later] of ascending.entries()) {
      for (const earlier of ascending.slice(0, index)) {
        expect(source.mergeStates([earlier, later])).toEqual(later);
        expect(source.mergeStates([later, earlier])).toEqual(later);
      }
    }
  });

  test('merges to the newer stream when one was made again', () => {
    const newer = withShards({}, { createdAt: 1_800_000_000_000 });
    expect(offline().mergeStates([version1, newer, version1])).toEqual(newer);
  });

  test('gives a start time that misses nothing, which an idle shard does not hold back', async ({
    world,
  }) => {
    expect(kinesisSourceFactory.resumeOptions([version1])).toMatchObject({
      'source.init.position': 'AT_TIMESTAMP',
      'source.init.timestamp': '2023-11-14T22:16:30.000Z',
    });
    expect(kinesisSourceFactory.resumeOptions([withShards({ a: {} })])).toEqual({
      'source.init.position': 'TRIM_HORIZON',
    });

    const aws = await world.start({ shards: 2 });
    const arn = aws.kinesis.arn(STREAM);
    aws.kinesis.put(STREAM, [{ data: '{"id":1}', arrivalTime: Date.now() - 3_600_000 }]);
    const source = polling(aws);
    const tail = world.tail(source);
    await tail.until(
      () =>
        Date.parse(kinesisSourceFactory.resumeOptions([saved(source)])['source.init.timestamp']) >
        Date.now() - 100_000,
    );
    await tail.stop();
    putTo(aws, 1, ['{"id":2}']);
    const table = { 'stream.arn': arn, 'aws.region': aws.region, 'aws.endpoint': aws.endpoint };
    const resumed = planTable(kinesisSourceFactory, {
      ...table,
      ...kinesisSourceFactory.resumeOptions([saved(source)]),
    });
    expect(await drain(resumed.create())).toEqual([[2]]);
  });
});
