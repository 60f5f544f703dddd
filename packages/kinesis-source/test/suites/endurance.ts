import { execFile } from 'node:child_process';
import { promisify } from 'node:util';
import { isFullScale } from '@millrace-tooling/emulators';
import { describe, expect } from 'vitest';
import { type Dialect, numbered, putTo, test } from '../support/harness.js';

const SHARDS = 100;

/** Reads in a process of its own, which measures its heap halfway and at the end. */
async function readInChild(aws, { entry: [url, className] }: Dialect, options: object, records: number) {
  const script = `
    const { ${className}: Source } = await import(${JSON.stringify(url)});
    const [heap, warnings] = [[], []];
    process.on('warning', ({ message }) => warnings.push(message));
    let count = 0;
    for await (const _ of new Source(${JSON.stringify({ stream: 'clicks', startAt: 'TRIM_HORIZON', ...options })}).records()) {
      if (++count % ${records / 2} > 0) continue;
      gc();
      if (heap.push(process.memoryUsage().heapUsed) === 2) break;
    }
    console.log(JSON.stringify({ growth: heap[1] - heap[0], warnings }));`;
  const flags = ['--expose-gc', '--input-type=module', '-e', script];
  const { stdout } = await promisify(execFile)(process.execPath, flags, {
    env: { ...process.env, ...aws.env },
  });
  return JSON.parse(stdout);
}

export function enduranceSuite(dialect: Dialect) {
  describe.runIf(isFullScale)('connections, listeners and the heap stay flat', { timeout: 600_000 }, () => {
    test.for([
      [2000, 'SubscribeToShard', dialect.fanOutOptions],
      [10_000, 'GetRecords', {}],
    ])('over %i calls of %s', async ([calls, operation, options], { world }) => {
      const aws = await world.start({ shards: SHARDS, idleEventMs: 1000 });
      // The shards are far from their ends when the read stops, so that both measures find them equally busy.
      for (let shard = 0; shard < SHARDS; shard++) putTo(aws, shard, numbered((3 * calls) / SHARDS));
      aws.inject({
        operation,
        maxRecords: 1,
        ...(operation === 'SubscribeToShard' && { endAfterEvents: 1 }),
      });
      const { growth, warnings } = await readInChild(aws, dialect, options, calls);
      expect(aws.count(operation)).toBeGreaterThanOrEqual(calls);
      expect(warnings).toEqual([]);
      expect(growth).toBeLessThan(3_000_000);
      expect(aws.counters.totalConnections).toBeLessThanOrEqual(5);
    });
  });
}
