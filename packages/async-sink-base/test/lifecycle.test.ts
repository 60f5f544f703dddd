import { getEventListeners, once } from 'node:events';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { registerClass } from '@millrace/core';
import { describe, expect, test, vi } from 'vitest';
import { AsyncSink, loadDeadLetterHandler } from '../src/index.js';
import snapshotV1 from './fixtures/snapshot-v1.json' with { type: 'json' };
import { failing, range, setUp, thrown } from './harness.js';

const slowBackoff = { retryBaseDelayMs: 60_000, retryMaxDelayMs: 60_000 };

describe('closing', () => {
  test('cuts a backoff short, releases the destination once, and leaves no timer', async () => {
    const close = vi.fn();
    const { sink, clock, requests } = setUp({
      ...slowBackoff,
      destination: { close },
      answer: (entries, call) => failing(entries, 'transient', () => call === 1),
    });
    sink.write('a');
    const flushed = sink.flush();
    await clock.advance(20);
    await clock.run(Promise.all([flushed, sink.close(), sink.close()]));
    expect([clock.now(), requests.length, clock.timers, close.mock.calls.length]).toEqual([30, 2, [], 1]);
    await expect(sink.write('b')).rejects.toMatchObject({ code: 'SINK_CLOSED' });
  });

  test('gives up when nothing gets through, and keeps the records', async () => {
    const { sink, clock } = setUp({
      ...slowBackoff,
      closeTimeoutMs: 3000,
      answer: (entries) => failing(entries, 'throttled'),
    });
    sink.write('a');
    await expect(clock.run(sink.close())).rejects.toThrow('gave up closing, with 1 record not delivered');
    expect(clock.now()).toBeLessThan(4500);
    expect(sink.snapshot().entries).toEqual(['a']);
  });

  test.each([
    ['outlasts the throttling of', 60_000, 'delivered'],
    ['gives up, at the retry timeout, on', Infinity, 'DELIVERY_FAILED'],
  ])('%s a service that has taken records', async (_, throttledUntil, outcome) => {
    const { sink, clock, requests } = setUp({
      answer: (entries, call) =>
        failing(entries, 'throttled', () => call > 1 && clock.now() < throttledUntil),
    });
    sink.write('a');
    await clock.run(sink.flush());
    sink.write('b');
    const closed = sink.close().then(
      () => 'delivered',
      ({ code }) => code,
    );
    expect(await clock.run(closed)).toBe(outcome);
    expect(clock.now()).toBeGreaterThanOrEqual(Math.min(throttledUntil, 300_000));
    expect(requests.length).toBeLessThan(clock.now() / 500);
  });

  test('does not wait for a start that nothing needs', async () => {
    const { sink, clock } = setUp({ destination: { open: () => new Promise(() => {}) } });
    const opened = sink.open();
    await clock.run(sink.close());
    await expect(opened).rejects.toMatchObject({ code: 'SINK_CLOSED' });
  });

  test('waits for a start that records need, retrying it', async () => {
    const open = vi.fn().mockRejectedValueOnce(thrown('transient'));
    const { sink, clock, requests } = setUp({ ...slowBackoff, destination: { open } });
    sink.write('a');
    await clock.advance(1);
    await clock.run(sink.close());
    expect([requests, clock.now()]).toEqual([[['a']], 11]);
  });

  test('after an abort, rejects only if records were left', async () => {
    const [empty, holding] = [setUp().sink, setUp().sink];
    holding.write('a');
    for (const sink of [empty, holding]) sink.abort();
    await empty.close();
    await expect(holding.close()).rejects.toThrow('was aborted');
  });
});

describe('signals', () => {
  test("the sink's stops it, with its requests and waiting calls", async () => {
    const controller = new AbortController();
    const submit = vi.fn(() => new Promise(() => {}));
    const { sink, clock } = setUp({
      signal: controller.signal,
      maxBufferedBytes: 1,
      destination: { submit },
    });
    const calls = Promise.allSettled([sink.write('a'), sink.flush()]);
    await clock.advance(1);
    controller.abort('enough');
    expect((await calls).map(({ reason }) => reason)).toEqual(['enough', 'enough']);
    expect([submit.mock.calls[0][1].aborted, clock.timers]).toEqual([true, []]);
  });

  test('a write after the abort is logged if nobody waits for it', async () => {
    const { sink, logs } = setUp({ signal: AbortSignal.abort(new Error('Enough')) });
    sink.write('a');
    await expect.poll(() => logs).toEqual(['error: A write that was not awaited failed: Enough']);
  });

  test('a closed sink stops listening', async () => {
    const { signal } = new AbortController();
    await setUp({ signal }).sink.close();
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  test("a flush's ends only the wait", async () => {
    const { sink, clock, requests } = setUp();
    const controller = new AbortController();
    sink.write('a');
    const flushed = sink.flush({ signal: controller.signal });
    controller.abort('late');
    await expect(flushed).rejects.toBe('late');
    await clock.run(sink.close());
    expect(requests).toEqual([['a']]);
  });
});

describe('snapshots', () => {
  test('version 1 opens, and is written the same', async () => {
    const { sink, clock, requests } = setUp();
    await sink.restore(snapshotV1);
    expect(sink.snapshot()).toEqual(snapshotV1);
    await clock.run(sink.close());
    expect(requests).toEqual([snapshotV1.entries]);
  });

  test.each([
    [{ ...snapshotV1, version: 2 }, 'it has version 2'],
    [{ ...snapshotV1, kind: 'kinesis' }, "holds 'kinesis' entries"],
    [null, 'not a snapshot'],
  ])('%j is refused', async (snapshot, message) => {
    await expect(setUp().sink.restore(snapshot)).rejects.toThrow(message);
  });
});

describe('on the real clock', () => {
  function collector(submit = () => {}) {
    const stored = [];
    const destination = {
      name: 'a list',
      toEntry: (record) => record,
      sizeOf: () => 1,
      classify: () => 'fatal',
      submit: async (entries) => void stored.push(...(submit() ?? entries)),
    };
    return {
      stored,
      sink: new AsyncSink(destination, { maxBatchSize: 3, maxBufferedRequests: 5, maxTimeInBufferMs: 1 }),
    };
  }
  const broken = () => {
    throw new Error('Broken');
  };

  test('`await using` flushes', async () => {
    const { sink, stored } = collector();
    {
      await using scoped = sink;
      await scoped.write('a');
    }
    expect(stored).toEqual(['a']);
  });

  test.each([
    ['a flush', (sink) => sink.write('a').then(() => sink.flush())],
    ['a write', (sink) => sink.writeBatch({ records: range(50) })],
    ['the end of the scope', (sink) => sink.write('a')],
  ])('`await using` throws the failure itself when it shows in %s', async (_, use) => {
    const run = async () => {
      await using sink = collector(broken).sink;
      await use(sink);
    };
    await expect(run()).rejects.toMatchObject({ code: 'DELIVERY_FAILED' });
  });

  test.each([
    ['Node', (records, sink) => pipeline(Readable.from(records), sink.toNodeWritable())],
    ['Web', (records, sink) => ReadableStream.from(records).pipeTo(sink.toWebWritable())],
  ])('a %s stream ends once all is delivered, or with the failure', async (_, pipe) => {
    const { sink, stored } = collector();
    await pipe(range(50), sink);
    expect(stored).toEqual(range(50));
    await expect(pipe(range(50), collector(broken).sink)).rejects.toThrow('Broken');
  });

  test('an idle stream hears of a failed timed flush', async () => {
    const node = collector(broken).sink.toNodeWritable();
    node.write('a');
    expect((await once(node, 'error'))[0].message).toContain('Broken');
    const web = collector(broken).sink.toWebWritable().getWriter();
    await web.write('a');
    await expect(web.closed).rejects.toThrow('Broken');
  });
});

test('a table names its dead-letter handler: a function, a class or an object', async () => {
  class Handler {
    prefix = 'class';
    handle(letter) {
      return `${this.prefix} ${letter}`;
    }
  }
  const named = {
    function: (letter) => `function ${letter}`,
    class: Handler,
    object: { handle: (x) => `object ${x}` },
  };
  for (const [name, value] of Object.entries(named)) {
    registerClass(name, value);
    expect((await loadDeadLetterHandler(name))('x')).toBe(`${name} x`);
  }
  registerClass('empty', class {});
  await expect(loadDeadLetterHandler('empty')).rejects.toThrow("has no 'handle' method");
});
