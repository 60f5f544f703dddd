import {
  CreateStreamCommand,
  DescribeStreamSummaryCommand,
  KinesisClient,
  MergeShardsCommand,
  PutRecordsCommand,
  SplitShardCommand,
} from '@aws-sdk/client-kinesis';
import { NodeHttpHandler } from '@smithy/node-http-handler';
import { expect } from 'vitest';
import { drain, numbered, saved, shardId, take, until } from './harness.js';

/** A new one-shard stream on an emulator, managed through the plain SDK. */
async function emulatedStream(emulator, StreamName: string) {
  const client = new KinesisClient({ ...emulator.config, requestHandler: new NodeHttpHandler() });
  const change = async (command) => {
    await client.send(command);
    await until(async () => {
      const { StreamDescriptionSummary } = await client.send(
        new DescribeStreamSummaryCommand({ StreamName }),
      );
      return StreamDescriptionSummary.StreamStatus === 'ACTIVE';
    });
  };
  await change(new CreateStreamCommand({ StreamName, ShardCount: 1 }));
  return {
    put: (payloads: string[]) =>
      client.send(
        new PutRecordsCommand({
          StreamName,
          Records: payloads.map((payload) => ({ Data: Buffer.from(payload), PartitionKey: 'key' })),
        }),
      ),
    split: () =>
      change(
        new SplitShardCommand({ StreamName, ShardToSplit: shardId(0), NewStartingHashKey: `${2n ** 127n}` }),
      ),
    merge: () =>
      change(
        new MergeShardsCommand({ StreamName, ShardToMerge: shardId(1), AdjacentShardToMerge: shardId(2) }),
      ),
  };
}

/** Reads 40 of 100 records, reshards, and expects the rest in order after a restart. */
export async function expectResumeAcrossReshard(emulator, stream: string, create) {
  const { put, split, merge } = await emulatedStream(emulator, stream);
  await put(numbered(100));
  const first = create(emulator, { stream });
  expect(await take(first, 40)).toEqual(numbered(40));
  await split();
  await put(numbered(10, 100));
  await merge();
  await put(numbered(10, 110));
  expect(await drain(create(emulator, { stream }), { state: saved(first) })).toEqual(numbered(80, 40));
}

/** Starts at LATEST on a shard that is idle, and expects only what is written after a restart. */
export async function expectLatest(emulator, stream: string, create) {
  const { put } = await emulatedStream(emulator, stream);
  await put(['old']);
  const putAt = Date.now();
  await until(() => Date.now() > putAt + 5);
  const source = create(emulator, { stream, startAt: 'LATEST' });
  expect(await drain(source)).toEqual([]);
  await put(['new']);
  expect(await drain(source)).toEqual(['new']);
}
