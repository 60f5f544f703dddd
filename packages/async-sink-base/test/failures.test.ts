import { Metrics } from '@millrace/core';
import { expect, test, vi } from 'vitest';
import { failing, range, setUp, thrown } from './harness.js';

const always = (verdict) => () => {
  throw thrown(verdict);
};

test('only failed entries are sent again, and the counters say so', async () => {
  const { sink, clock, requests, total } = setUp({
    answer: (entries, call) => failing(entries, 'throttled', (entry) => call === 1 && entry % 2 === 1),
  });
  await sink.writeBatch({ records: range(5) });
  await clock.run(sink.flush());
  expect(requests).toEqual([range(5), [1, 3]]);
  const names = [
    'numRecordsOut',
    'numBytesOut',
    'numRecordsOutErrors',
    'numRecordsRetried',
    'currentSendTime',
  ];
  expect(names.map((name) => Math.round(total(name)))).toEqual([7, 7, 2, 2, 10]);
});

test('the backoff doubles up to its limit, with jitter', async () => {
  const { sink, clock, times } = setUp({
    retryBaseDelayMs: 100,
    retryMaxDelayMs: 400,
    answer: (entries, call) => failing(entries, 'transient', () => call < 6),
  });
  sink.write('a');
  await clock.run(sink.flush());
  const gaps = times.slice(1).map((time, index) => time - times[index] - 10);
  for (const [index, ceiling] of [100, 200, 400, 400, 400].entries()) {
    expect(gaps[index]).toBeGreaterThanOrEqual(ceiling / 2);
    expect(gaps[index]).toBeLessThan(ceiling);
  }
});

test('an outage is logged, is not hammered, and fails the sink after the retry timeout', async () => {
  const onDeadLetter = vi.fn();
  const { sink, clock, logs, requests } = setUp({
    answer: always('transient'),
    retryTimeoutMs: 40_000,
    onDeadLetter,
  });
  await sink.writeBatch({ records: range(100) });
  await expect(clock.run(sink.flush())).rejects.toThrow(
    /Cannot write to the test service: Was transient \(gave up/,
  );
  expect(logs).toEqual(range(2).map(() => expect.stringMatching(/^warn: .* keeps failing.*Was transient/)));
  expect(requests.length).toBeLessThan(40);
  expect(onDeadLetter).not.toHaveBeenCalled();
  expect(sink.snapshot().entries).toEqual(range(100));
});

test("a job's task context is taken as options, and its subtask is logged", async () => {
  const task = { subtask: { index: 2, count: 3 }, metrics: new Metrics(), logger: { warn: vi.fn() } };
  const { sink, clock } = setUp({ ...task, answer: always('transient') });
  sink.write('a');
  await clock.advance(6000);
  expect(task.logger.warn.mock.calls[0][1]).toEqual({ attempts: 3, subtask: 2 });
  expect(task.metrics.total('pendingRecords')).toBe(1);
});

test('a few throttled entries go back together', async () => {
  const { sink, clock, requests } = setUp({
    answer: (entries, call) => failing(entries, 'throttled', (entry) => entry < [10, 3, 0][call - 1]),
  });
  await sink.writeBatch({ records: range(25) });
  await clock.run(sink.flush());
  expect(requests).toEqual([range(25), range(10), range(3)]);
});

test('throttling outlasts the retry timeout, but not a limit on attempts', async () => {
  const { sink, clock, requests } = setUp({
    answer: always('throttled'),
    retryTimeoutMs: 1,
    maxAttempts: 12,
  });
  sink.write('a');
  await expect(clock.run(sink.flush())).rejects.toThrow('gave up after 12 attempts');
  expect(requests).toHaveLength(12);
});

test.each([
  ['fatal', {}],
  ['refused', {}],
  ['throttled', { failOnError: true }],
  ['refused', { failOnError: true, onDeadLetter() {} }],
])('a %s request with %o fails the sink at once, and every later call', async (verdict, options) => {
  const { sink, clock, requests } = setUp({ answer: always(verdict), ...options });
  await sink.writeBatch({ records: range(2) });
  const error = await clock.run(sink.flush()).catch((reason) => reason);
  expect(error).toMatchObject({ code: 'DELIVERY_FAILED', cause: { verdict } });
  expect(requests).toHaveLength(1);
  for (const call of [sink.write(1), sink.flush(), sink.open(), sink.close()])
    await expect(call).rejects.toBe(error);
});

test('a failure between calls goes to the listener, or else to the log', async () => {
  const onFailure = vi.fn();
  const [heard, unheard] = [setUp({ answer: always('fatal') }), setUp({ answer: always('fatal') })];
  await heard.sink.open(onFailure);
  for (const { sink, clock } of [heard, unheard]) {
    await sink.write('a');
    await clock.advance(6000);
  }
  expect(onFailure).toHaveBeenCalledExactlyOnceWith(expect.objectContaining({ code: 'DELIVERY_FAILED' }));
  expect([heard.logs, unheard.logs]).toEqual([[], ['error: Cannot write to the test service: Was fatal']]);
});

test('a refused batch is narrowed down to its bad records', async () => {
  const letters = [];
  const stored = [];
  const { sink, clock, requests } = setUp({
    answer(entries) {
      if (entries.includes(13) || entries.includes(50)) throw thrown('refused');
      stored.push(...entries);
    },
    onDeadLetter: (letter) => letters.push(letter),
  });
  await sink.writeBatch({ records: range(64) });
  await clock.run(sink.close());
  expect(letters).toMatchObject([13, 50].map((record) => ({ reason: 'refused', record, entry: record })));
  expect(stored).toHaveLength(62);
  expect(requests.length).toBeLessThan(24);
});

const picky = {
  toEntry(record) {
    if (record === 'bad') throw new Error('No good');
    return record;
  },
};

test('an invalid or oversize record rejects its own write, and the sink goes on', async () => {
  const { sink, clock, requests, logs } = setUp({ maxRecordSizeInBytes: 3, destination: picky });
  await expect(sink.write('long')).rejects.toMatchObject({ code: 'RECORD_TOO_LARGE', size: 4, limit: 3 });
  await expect(sink.writeBatch({ records: ['a', 'bad', 'bbb'] })).rejects.toMatchObject({
    code: 'ENCODE_FAILED',
  });
  await expect(sink.write('long')).rejects.toThrow('too large');
  await clock.run(sink.close());
  expect([requests, logs]).toEqual([[['a', 'bbb']], []]);
});

test.each(['long', 'bad'])(
  'a %s record whose write nobody awaited is logged, and fails the flush',
  async (record) => {
    const { sink, clock, requests, logs } = setUp({ maxRecordSizeInBytes: 3, destination: picky });
    sink.write(record);
    sink.write('a');
    await expect(clock.run(sink.close())).rejects.toThrow(/too large|No good/);
    expect([requests, logs]).toEqual([[['a']], [expect.stringContaining('not awaited')]]);
  },
);

test("a write that is awaited does not fail another caller's flush", async () => {
  const { sink } = setUp({ destination: picky });
  const flushed = sink.flush();
  const late = async () => {
    await null;
    await sink.write('bad');
  };
  await expect(late()).rejects.toThrow('No good');
  await expect(flushed).resolves.toBeUndefined();
});

test('opening may raise the record limit for a write that came before', async () => {
  const limits = { maxRecordSizeInBytes: 3 };
  const open = async () => void Object.assign(limits, await { maxRecordSizeInBytes: 9 });
  const { sink, clock, requests } = setUp({ destination: { limits, open } });
  await sink.write('longer');
  await clock.run(sink.close());
  expect(requests).toEqual([['longer']]);
});

test('the dead-letter handler takes every kind of bad record, and a flush waits for it', async () => {
  const letters = [];
  const { sink, clock, total } = setUp({
    maxRecordSizeInBytes: 3,
    maxAttempts: 2,
    destination: picky,
    answer: (entries) => failing(entries, 'transient', (entry) => entry === 'z'),
    async onDeadLetter({ reason, record }) {
      await clock.sleep(1000);
      letters.push([reason, record]);
    },
  });
  await sink.writeBatch({ records: ['bad', 'long', 'z', 'a'] });
  await clock.run(sink.flush());
  expect(Object.fromEntries(letters)).toEqual({
    invalid: 'bad',
    'too-large': 'long',
    'retries-exhausted': 'z',
  });
  expect(total('numRecordsDeadLettered')).toBe(3);
});

test('a dead-letter handler that throws fails the sink, which keeps the record', async () => {
  const { sink, clock } = setUp({ answer: always('refused'), onDeadLetter: always('fatal') });
  sink.write('a');
  await expect(clock.run(sink.flush())).rejects.toThrow('the dead-letter handler failed');
  expect(sink.snapshot().entries).toEqual(['a']);
});

test('a reply about an entry that was not sent is not taken for success', async () => {
  const { sink, clock } = setUp({ answer: () => [{ index: 1, verdict: 'transient', reason: '' }] });
  sink.write('a');
  await expect(clock.run(sink.flush())).rejects.toThrow('which it was not given');
});
