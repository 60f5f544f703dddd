import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { describe, expect } from 'vitest';
import { type Dialect, drain, numbered, putTo, STREAM, test, until } from '../support/harness.js';

const CUTS = [
  'no-answer',
  'headers-only',
  'half-body',
  'empty-body',
  'truncated-body',
  'reset',
  'disconnect',
] as const;

export function transportSuite(dialect: Dialect) {
  describe.concurrent('transport', () => {
    test.for(['polling', 'fanOut'] as const)(
      'survives GOAWAY and lost connections: %s',
      async (mode, { world }) => {
        const aws = await world.start();
        const tail = world.tail(dialect[mode](aws));
        const blows = [
          () => aws.goaway(),
          () => aws.dropIdleConnections(),
          () => aws.dropConnections(),
          () => {},
        ];
        for (const [index, blow] of blows.entries()) {
          putTo(aws, 0, [`r${index}`]);
          await tail.reach(index + 1);
          blow();
        }
        expect(await tail.stop()).toEqual(numbered(4));
      },
    );

    test('keeps connections and listeners flat over many short subscriptions', async ({ world }) => {
      const aws = await world.start({ shards: 8 });
      const leaks = [];
      const onWarning = (warning) => warning.name === 'MaxListenersExceededWarning' && leaks.push(warning);
      process.on('warning', onWarning);
      for (let shard = 0; shard < 8; shard++) putTo(aws, shard, numbered(15, shard * 15));
      aws.inject({ operation: 'SubscribeToShard', maxRecords: 1, endAfterEvents: 1 });
      const tail = world.tail(dialect.fanOut(aws));
      expect((await tail.reach(120)).toSorted()).toEqual(numbered(120).sort());
      process.off('warning', onWarning);
      expect(aws.count('SubscribeToShard')).toBeGreaterThanOrEqual(120);
      await until(() => aws.counters.openConnections <= 9);
      expect(leaks).toEqual([]);
    });

    test('shares a few connections among the polls of many shards', async ({ world }) => {
      const aws = await world.start({ shards: 50 });
      const tail = world.tail(dialect.polling(aws));
      await tail.until(() => aws.count('GetRecords') >= 400);
      expect(aws.counters.totalConnections).toBeLessThanOrEqual(4);
    });

    test.for(CUTS)('retries a reply that is cut: %s', async (cut, { world }) => {
      const aws = await world.start();
      putTo(aws, 0, numbered(6));
      const operations = [
        ['DescribeStream', 'DescribeStreamSummary'],
        'ListShards',
        'GetShardIterator',
        'GetRecords',
      ];
      const faults = operations.map((operation) => aws.inject({ operation, cut, times: 1 }));
      expect(await drain(dialect.polling(aws, { readTimeoutMs: 400, maxRecordCount: 3 }))).toEqual(
        numbered(6),
      );
      expect(faults.map(({ hits }) => hits)).toEqual([1, 1, 1, 1]);
    });

    test('reads all from a slow service that throttles every other call', async ({ world }) => {
      const aws = await world.start({ shards: 4 });
      aws.kinesis.put(STREAM, numbered(40));
      let calls = 0;
      aws.inject({ delayMs: 50 });
      aws.inject({ when: () => calls++ % 2 === 0, fail: 'ProvisionedThroughputExceededException' });
      expect((await drain(dialect.polling(aws))).sort()).toEqual(numbered(40).sort());
    });

    test('signs again for a clock that is 20 minutes off, and renews an expired token', async ({ world }) => {
      const aws = await world.start({ checkSignatures: true });
      aws.clockOffsetMs = 20 * 60_000;
      const clientProperties = {
        'aws.credentials.provider': 'ASSUME_ROLE',
        'aws.credentials.role.arn': aws.sts.addRole('reader'),
        'aws.credentials.role.sessionName': 'test',
        'aws.credentials.role.stsEndpoint': aws.endpoint,
      };
      const tail = world.tail(dialect.polling(aws, { credentials: undefined, clientProperties }));
      putTo(aws, 0, ['a']);
      await tail.reach(1);
      aws.sts.expireSessions();
      putTo(aws, 0, ['b']);
      expect(await tail.reach(2)).toEqual(['a', 'b']);
      expect(aws.calls('GetRecords').at(-1).identity).toBe('reader');
    });

    test.for([
      ['start-up', { hold: true }],
      ['a backoff', { operation: 'GetShardIterator', fail: 'LimitExceededException' }],
      ['a pending read', { operation: 'GetRecords', hold: true }],
    ])('lets the process exit when closed during %s', async ([, fault], { world }) => {
      const aws = await world.start();
      const [url, className] = dialect.entry;
      const script = `
        const { ${className}: Source } = await import(${JSON.stringify(url)});
        const source = new Source({ stream: 'clicks', startAt: 'TRIM_HORIZON' });
        process.once('SIGUSR2', () => source.close());
        for await (const batch of source.read()) throw new Error('Unexpected batch');
        console.log('ended');`;
      const injected = aws.inject(fault);
      const run = promisify(execFile)(process.execPath, ['--input-type=module', '-e', script], {
        env: { ...process.env, ...aws.env },
        timeout: 40_000,
      });
      await Promise.race([injected.reached(), run]);
      run.child.kill('SIGUSR2');
      expect((await run).stdout).toBe('ended\n');
    });

    test('closes its subscriptions on abort, though the consumer never comes back', async ({ world }) => {
      const aws = await world.start();
      putTo(aws, 0, ['a']);
      const controller = new AbortController();
      await dialect.fanOut(aws).read({ signal: controller.signal }).next();
      controller.abort();
      await until(() => aws.counters.openConnections === 0);
      expect(aws.kinesis.subscriptions()).toEqual([]);
      expect(aws.kinesis.consumers(STREAM)).toEqual([]);
    });
  });
}
