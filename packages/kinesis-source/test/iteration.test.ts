import { once } from 'node:events';
import { describe, expect } from 'vitest';
import { drain, numbered, putTo, STREAM, saved, shardId, test, until } from './support/harness.js';
import { polling } from './support/kinesis-dialect.js';

describe.concurrent('ways to read', () => {
  async function filled(world) {
    const aws = await world.start();
    putTo(aws, 0, numbered(30));
    aws.kinesis.split(STREAM, shardId(0));
    const source = polling(aws, { maxRecordCount: 10 });
    return { aws, source, rest: () => drain(polling(aws), { state: saved(source) }) };
  }

  test('a Node stream leaves what it has buffered out of the snapshot', async ({ world }) => {
    const { source, rest } = await filled(world);
    const stream = source.toReadable();
    await once(stream, 'readable');
    expect(await rest()).toEqual(numbered(30));
    const taken = [];
    for await (const record of stream) if (taken.push(record) === 23) break;
    expect(taken).toEqual(numbered(23));
    expect(await rest()).toEqual(numbered(7, 23));
  });

  test('a Node stream ends with the read, and passes on its error', async ({ world }) => {
    const { aws, source } = await filled(world);
    expect(await source.toReadable({ untilCaughtUp: true }).toArray()).toEqual(numbered(30));
    await expect(polling(aws, { stream: 'missing' }).toReadable().toArray()).rejects.toThrow("'missing'");
  });

  test('a Web stream covers what its reader took, and cancels during a pending read', async ({ world }) => {
    const { aws, source, rest } = await filled(world);
    const reader = source.toReadableStream().getReader();
    for (const expected of numbered(13)) expect((await reader.read()).value).toBe(expected);
    expect(await rest()).toEqual(numbered(17, 13));
    for (const expected of numbered(17, 13)) expect((await reader.read()).value).toBe(expected);
    const pending = reader.read();
    await reader.cancel();
    expect((await pending).done).toBe(true);
    await until(() => aws.counters.openConnections === 0);
  });

  test('an abort stops a read by record at once', async ({ world }) => {
    const { source, rest } = await filled(world);
    const controller = new AbortController();
    for await (const record of source.records({ signal: controller.signal }))
      if (record === 'r4') controller.abort();
    expect(await rest()).toEqual(numbered(25, 5));
  });

  test('one read runs at a time, and a signal that is already aborted makes no call', async ({ world }) => {
    const { aws, source } = await filled(world);
    expect(await drain(source, { signal: AbortSignal.abort() })).toEqual([]);
    expect(aws.count()).toBe(0);
    source.read();
    const tail = world.tail(source);
    await expect(drain(source)).rejects.toThrow('being read already');
    expect(await tail.reach(30)).toEqual(numbered(30));
    await source[Symbol.asyncDispose]();
    await tail.done;
  });

  test('a large page comes in several batches, each covered as it is handed out', async ({ world }) => {
    const aws = await world.start();
    putTo(aws, 0, numbered(5000));
    const source = polling(aws);
    const sizes = [];
    for await (const batch of source.read({ untilCaughtUp: true })) {
      const { sequenceNumber } = batch.metadata(sizes[sizes.push(batch.records.length) - 1] - 1);
      expect(saved(source).streams[0].shards[shardId(0)].sequenceNumber).toBe(sequenceNumber);
    }
    expect(sizes).toEqual([2000, 2000, 1000]);
  });
});
