import { expect, test } from 'vitest';
import { failing, packsOf, range, setUp } from './harness.js';

const settled = (promise) => {
  const state = { done: false };
  promise.then(() => {
    state.done = true;
  });
  return state;
};

test('a request leaves when it has enough entries, and the rest when their time is up', async () => {
  const { sink, clock, requests, times } = setUp({ maxBatchSize: 3, maxTimeInBufferMs: 700 });
  await sink.writeBatch({ records: range(7) });
  await clock.advance(1000);
  expect(requests).toEqual([[0, 1, 2], [3, 4, 5], [6]]);
  expect(times).toEqual([0, 10, 700]);
  expect(clock.timers).toEqual([]);
});

test('a request leaves when it has enough bytes, and a larger record travels alone', async () => {
  const { sink, clock, requests } = setUp({ maxBatchSizeInBytes: 6 });
  await sink.writeBatch({ records: ['aaa', 'bbb', 'c', 'ddddddddd', 'e'] });
  await clock.advance(100);
  expect(requests).toEqual([['aaa', 'bbb'], ['c'], ['ddddddddd']]);
});

test("a service's limits beat the options", async () => {
  const { sink, clock, requests } = setUp({
    destination: { limits: { maxBatchSize: 2, maxBatchSizeInBytes: 4 } },
  });
  await sink.writeBatch({ records: ['a', 'b', 'c', 'dddd'] });
  await clock.run(sink.close());
  expect(requests).toEqual([['a', 'b'], ['c'], ['dddd']]);
});

test.each([
  [{ maxBatchSize: 2, maxBufferedRequests: 4 }, 'x', 5],
  [{ maxBufferedBytes: 3000 }, 'x'.repeat(1000), 2],
])('writes wait only while the buffer is full: %o', async (options, record, free) => {
  const { sink, clock } = setUp(options);
  await sink.open();
  const promises = range(free).map(() => sink.write(record));
  expect(new Set(promises).size).toBe(1);
  const last = settled(sink.write(record));
  await clock.advance(5);
  expect(last.done).toBe(false);
  await clock.advance(10);
  expect(last.done).toBe(true);
});

test('a caller that never awaits loses nothing, and is warned', async () => {
  const { sink, clock, requests, logs } = setUp({ maxBatchSize: 2, maxBufferedRequests: 4 });
  for (const record of range(100)) sink.write(record);
  await clock.run(sink.close());
  expect(requests.flat()).toEqual(range(100));
  expect(logs).toEqual([expect.stringContaining('Await write()')]);
});

test('a flush is not delayed by later writes, even ones that never succeed', async () => {
  const { sink, clock } = setUp({
    answer: (entries) => failing(entries, 'throttled', (entry) => entry === 'late'),
  });
  sink.write('early');
  const flushed = sink.flush();
  sink.write('late');
  await clock.run(flushed);
  expect(sink.snapshot().entries).toEqual(['late']);
});

test('a mark tells whether what came before it has an outcome, and sends nothing early', async () => {
  const { sink, clock, requests } = setUp({ maxBatchSize: 2 });
  const marks = range(3).map((record) => {
    sink.write(record);
    return sink.mark();
  });
  await clock.advance(100);
  expect([marks.map((isDone) => isDone()), requests]).toEqual([[true, true, false], [[0, 1]]]);
});

test("a key's entries go one at a time and keep their order through a retry", async () => {
  const { sink, clock, requests } = setUp({
    destination: { orderingKey: (entry) => entry[0] },
    answer: (entries, call) => failing(entries, 'transient', () => call === 2),
  });
  await sink.writeBatch({ records: ['k1', 'k2', 'j1', 'k3'] });
  await clock.run(sink.close());
  expect(requests).toEqual([['k1', 'j1'], ['k2'], ['k2'], ['k3']]);
});

test('the last unsent write to a key replaces the others, but never one in flight', async () => {
  const { sink, clock, requests, total } = setUp({
    destination: { orderingKey: (entry) => entry[0], supersede: (_, newer) => newer },
  });
  await sink.writeBatch({ records: ['k1', 'k2'] });
  sink.flush();
  await clock.advance(5);
  await sink.writeBatch({ records: ['k3', 'k4'] });
  await clock.run(sink.close());
  expect(requests).toEqual([['k2'], ['k4']]);
  expect(total('numRecordsSuperseded')).toBe(2);
});

test('a destination may keep both of two writes to a key', async () => {
  const { sink, clock, requests } = setUp({ destination: { orderingKey: () => 'k', supersede() {} } });
  await sink.writeBatch({ records: ['put', 'delete'] });
  await clock.run(sink.close());
  expect(requests).toEqual([['put'], ['delete']]);
});

test('a pack is one entry to the service, and many records to snapshots and dead letters', async () => {
  const letters = [];
  const { sink, clock, requests, total } = setUp({
    destination: { packing: packsOf(2, (entry) => entry % 2) },
    answer: (entries) => failing(entries, 'refused', (pack) => pack.includes(1)),
    onDeadLetter: ({ record }) => letters.push(record),
  });
  await sink.open();
  await sink.writeBatch({ records: range(5) });
  expect(sink.snapshot().entries).toEqual(range(5));
  await clock.run(sink.close());
  expect(requests).toEqual([[[0, 2], [4], [1, 3]]]);
  expect(letters).toEqual([1, 3]);
  expect([total('numRecordsOut'), total('numRecordsAcknowledged')]).toEqual([3, 3]);
});

test.each([
  [{ maxBatchSize: 0 }, "'maxBatchSize' is '0'"],
  [{ maxBatchSize: 10, maxBufferedRequests: 10 }, "must be greater than 'maxBatchSize'"],
  [{ maxBatchSizeInBytes: 5, maxRecordSizeInBytes: 6 }, "must be at least 'maxRecordSizeInBytes'"],
  [{ retryBaseDelayMs: 5000 }, "must be at least 'retryBaseDelayMs'"],
  [{ maxBatchSise: 1 }, "Did you mean 'maxBatchSize'"],
  [{ onDeadLetter: 'name' }, 'must be a function'],
])('refuses the options %o', (options, message) => {
  expect(() => setUp(options)).toThrow(message);
});

test('takes a batch as a plain array too', async () => {
  const { sink, clock, requests } = setUp();
  await sink.writeBatch(['a', 'b']);
  await clock.run(sink.flush());
  expect(requests).toEqual([['a', 'b']]);
});
