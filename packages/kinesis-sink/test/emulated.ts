import {
  CreateStreamCommand,
  DescribeStreamSummaryCommand,
  GetRecordsCommand,
  GetShardIteratorCommand,
  KinesisClient,
  ListShardsCommand,
} from '@aws-sdk/client-kinesis';
import { AwsConnection } from '@millrace/aws-base';
import { until } from '@millrace-tooling/emulators';
import { afterAll, beforeAll, expect, onTestFinished, test } from 'vitest';
import { KinesisSink } from '../src/index.js';
import { hashKeyOf, prefix, range, unpack } from './support.js';

/** Scenarios for an emulator that others wrote. The sink must find out by itself that it lacks HTTP/2. */
export function emulatorTests(start) {
  let emulator = null;
  beforeAll(async () => {
    emulator = await start();
  });
  afterAll(() => emulator.close());

  test.each([
    ['plain', {}],
    ['ordered', { ordered: true }],
    ['aggregated', { aggregate: true }],
  ])('%s records are read back from the shards that their keys belong to', async (StreamName, options) => {
    const connection = new AwsConnection(
      KinesisClient,
      { name: 'kinesis', protocol: 'HTTP1_1' },
      emulator.config,
    );
    onTestFinished(() => connection.close());
    const { client } = connection;
    await client.send(new CreateStreamCommand({ StreamName, ShardCount: 3 }));
    const { StreamARN } = await until(async () => {
      const { StreamDescriptionSummary: summary } = await client.send(
        new DescribeStreamSummaryCommand({ StreamName }),
      );
      return summary.StreamStatus === 'ACTIVE' && summary;
    });

    const records = range(600).map((index) => `ключ${index % 150}:${index}`);
    const sink = new KinesisSink({
      ...emulator.config,
      streamArn: StreamARN,
      serialize: String,
      partitionKey: prefix,
      ...options,
    });
    await sink.writeBatch({ records });
    await sink.close();

    const read = [];
    for (const { ShardId, HashKeyRange } of (await client.send(new ListShardsCommand({ StreamName })))
      .Shards) {
      const start = new GetShardIteratorCommand({ StreamName, ShardId, ShardIteratorType: 'TRIM_HORIZON' });
      const { Records } = await client.send(
        new GetRecordsCommand({ ShardIterator: (await client.send(start)).ShardIterator }),
      );
      if (options.aggregate) expect(Records).toHaveLength(1);
      for (const { key, data } of Records.flatMap((record) =>
        unpack({ data: record.Data, partitionKey: record.PartitionKey }),
      )) {
        expect(hashKeyOf(key)).toBeGreaterThanOrEqual(BigInt(HashKeyRange.StartingHashKey));
        expect(hashKeyOf(key)).toBeLessThanOrEqual(BigInt(HashKeyRange.EndingHashKey));
        read.push(data.toString());
      }
    }
    expect(read.sort()).toEqual(records.sort());
  });

  test('a missing stream is named', async () => {
    const sink = new KinesisSink({ ...emulator.config, stream: 'missing', serialize: String });
    await expect(sink.open()).rejects.toThrow(/'missing' in us-east-1.*ResourceNotFound/);
  });
}
