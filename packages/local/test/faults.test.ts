import { until } from '@millrace-tooling/emulators';
import { describe, expect, test } from 'vitest';
import { entries, errorsOf, HOUR_MS, named, PROTOCOLS, setUp, texts } from './support.js';

describe.each(PROTOCOLS)('over %s', (protocol) => {
  test('a failed call has an effect only if the fault comes after it', async () => {
    const { aws, put, stored } = await setUp({}, protocol);
    aws.inject({ fail: 'KMSThrottlingException', times: 1 });
    aws.inject({ fail: { name: 'Odd', message: 'why', status: 502 }, after: true, times: 1 });
    await expect(put('a')).rejects.toMatchObject(named('KMSThrottlingException'));
    await expect(put('b')).rejects.toMatchObject({
      name: 'Odd',
      message: 'why',
      $metadata: { httpStatusCode: 502 },
    });
    await put('c');
    expect(stored()).toEqual(['b', 'c']);
    expect(aws.calls().map((call) => call.error)).toEqual(['KMSThrottlingException', 'Odd', undefined]);
  });

  test.each(['no-answer', 'headers-only', 'half-body'])('%s leaves the call open', async (cut) => {
    const { aws, kinesis, StreamARN, stored } = await setUp({}, protocol);
    const fault = aws.inject({ operation: 'PutRecords', cut, after: true });
    const abort = new AbortController();
    const put = kinesis.putRecords({ StreamARN, Records: entries('a') }, { abortSignal: abort.signal });
    const outcome = put.then(
      (reply) => reply.Records,
      () => undefined,
    );
    await fault.reached();
    await kinesis.listStreams();
    await until(() => aws.counters.inFlight === 1);
    abort.abort();
    expect([await outcome, stored()]).toEqual([undefined, ['a']]);
    await until(() => aws.counters.inFlight === 0);
  });

  test('an empty body passes for success, and a truncated one does not parse', async () => {
    const { aws, put, stored } = await setUp({}, protocol);
    aws.inject({ cut: 'empty-body', times: 1 });
    aws.inject({ cut: 'truncated-body', times: 1 });
    expect((await put('a')).Records).toBeUndefined();
    await expect(put('b')).rejects.toMatchObject(named('SyntaxError'));
    expect(stored()).toEqual([]);
  });

  test.each(['reset', 'disconnect'])('%s fails the call at once', async (cut) => {
    const { aws, put, stored } = await setUp({}, protocol);
    aws.inject({ cut, times: 1 });
    await expect(put('a')).rejects.toThrow();
    expect(stored()).toEqual([]);
    await until(() => aws.counters.inFlight === 0);
  });

  test('after goaway the call is answered, and the next has a new connection', async () => {
    const { aws, put, stored } = await setUp({}, protocol);
    aws.inject({ goaway: true, skip: 1, times: 1 });
    await put('a');
    await put('b');
    await until(() => aws.counters.openConnections === 0);
    await put('c');
    expect(stored()).toEqual(['a', 'b', 'c']);
    expect(aws.calls().map((call) => call.connection)).toEqual([1, 1, 2]);
  });

  test('dropping idle connections spares one with an open call', async () => {
    const { aws, put } = await setUp({}, protocol);
    const fault = aws.inject({ hold: true });
    const held = put('a');
    await fault.reached();
    aws.dropIdleConnections();
    fault.release();
    expect((await held).FailedRecordCount).toBe(0);
    await until(() => aws.counters.inFlight === 0);
    aws.dropIdleConnections();
    await until(() => aws.counters.openConnections === 0);
  });

  test('all connections can be retired or dropped', async () => {
    const { aws, put } = await setUp({}, protocol);
    const fault = aws.inject({ hold: true, times: 1 });
    const retired = put('a');
    await fault.reached();
    aws.goaway();
    fault.release();
    expect((await retired).FailedRecordCount).toBe(0);
    await until(() => aws.counters.openConnections === 0);

    const hang = aws.inject({ cut: 'no-answer' });
    const dropped = put('b');
    await hang.reached();
    aws.dropConnections();
    await expect(dropped).rejects.toThrow();
  });
});

test('chosen entries fail, by index or by content', async () => {
  const { aws, put, stored } = await setUp();
  const codes = (reply) => reply.Records.map((record) => record.ErrorCode);
  aws.inject({ failEntries: [0], times: 1 });
  aws.inject({ failEntries: (entry) => entry.text === 'd' && 'Odd', times: 1 });
  aws.inject({ failEntries: [0], entryError: 'InternalFailure', after: true });
  expect(codes(await put('a', 'b'))).toEqual(['ProvisionedThroughputExceededException', undefined]);
  expect(codes(await put('c', 'd'))).toEqual([undefined, 'Odd']);
  expect(await put('e')).toMatchObject({ FailedRecordCount: 1, Records: [{ ErrorCode: 'InternalFailure' }] });
  expect(stored()).toEqual(['b', 'c', 'e']);
  expect(aws.counters).toMatchObject({ acceptedEntries: 3, failedEntries: 3, throttledEntries: 1 });
});

test('a held call is overtaken by a later one', async () => {
  const { aws, put, stored } = await setUp();
  const fault = aws.inject({ hold: true, times: 1 });
  const slow = put('first');
  await fault.reached();
  await put('second');
  aws.clearFaults();
  await slow;
  expect(stored()).toEqual(['second', 'first']);
  expect(aws.counters.maxInFlight).toBe(2);
});

test('a delay adds to another fault', async () => {
  const { aws, put } = await setUp();
  let calls = 0;
  aws.inject({ fail: 'ThrottlingException', when: () => calls++ % 2 === 0 });
  const delay = aws.inject({ delayMs: 50 });
  const start = performance.now();
  expect(await errorsOf(4, () => put('a'))).toHaveLength(2);
  expect(performance.now() - start).toBeGreaterThan(45);
  expect(delay.hits).toBe(4);
});

test('closing does not wait for a delayed call', async () => {
  const { aws, put } = await setUp();
  const fault = aws.inject({ delayMs: HOUR_MS });
  const errors = errorsOf(1, () => put('a'));
  await fault.reached();
  await aws.close();
  expect(await errors).toHaveLength(1);
});

test('pages can be emptied, shortened and rewritten', async () => {
  const { aws, kinesis, iterator, read } = await setUp();
  aws.kinesis.put('clicks', ['a', 'b']);
  aws.inject({ operation: 'GetRecords', emptyPage: true, times: 1 });
  aws.inject({ operation: 'GetRecords', maxRecords: 1, times: 1 });
  const fault = aws.inject({
    operation: ['GetRecords'],
    rewrite: (reply) => ({ ...reply, MillisBehindLatest: 7 }),
  });

  const empty = await kinesis.getRecords({ ShardIterator: await iterator() });
  expect([empty.Records, empty.MillisBehindLatest > 0]).toEqual([[], true]);
  expect(texts((await kinesis.getRecords({ ShardIterator: empty.NextShardIterator })).Records)).toEqual([
    'a',
  ]);
  expect((await read()).MillisBehindLatest).toBe(7);
  fault.remove();
  expect((await read()).MillisBehindLatest).toBe(0);
  expect(aws.calls('GetRecords')[0].shardId).toBe('shardId-000000000000');
});

test('a mistyped fault is refused', async () => {
  const { aws } = await setUp();
  expect(() => aws.inject({ delay: 5 })).toThrow(/Unknown fault property 'delay'.*delayMs/);
  expect(() => aws.inject({ operation: 'PutRecordz' })).toThrow(/PutRecordz/);
  expect(() => aws.inject({ cut: 'half' })).toThrow(/half-body/);
  expect(() => aws.inject({ times: -1 })).toThrow(/'times'/);
});
