import { parseOptions, ValidationError } from '@millrace/core';
import { describe, expect, it } from 'vitest';
import { jobOptions } from '../src/index.js';
import { restartStrategy } from '../src/job/restarts.js';
import {
  checkpointsOf,
  hookedLocation,
  listSink,
  listSource,
  operator,
  range,
  start,
  tempDir,
  until,
} from './support.js';

const failing = (times, error = new Error('broken')) => {
  let left = times;
  return listSink('out', ['in'], { write: () => left-- > 0 && Promise.reject(error) });
};

describe('restart strategies', () => {
  const delays = (type, settings, failureTimes) => {
    const pairs = Object.entries(settings).map(([key, value]) => [`restart-strategy.${type}.${key}`, value]);
    const given = { 'restart-strategy.type': type, ...Object.fromEntries(pairs) };
    return failureTimes.map(restartStrategy(parseOptions(jobOptions, given), false));
  };

  it('none and fixed-delay', () => {
    expect(delays('none', {}, [0])).toEqual([undefined]);
    expect(delays('fixed-delay', {}, range(100))).toEqual(Array(100).fill(10_000));
    expect(delays('fixed-delay', { attempts: '2', delay: '1 s' }, range(3))).toEqual([1000, 1000, undefined]);
  });

  it('exponential-delay', () => {
    const settings = {
      'initial-backoff': '10',
      'max-backoff': '50',
      'backoff-multiplier': '3',
      'jitter-factor': '0',
      'reset-backoff-threshold': '1 s',
      'attempts-before-reset-backoff': '3',
    };
    const waits = delays('exponential-delay', settings, [0, 100, 200, 2000, 2100, 2200, 2300]);
    expect(waits).toEqual([10, 30, 50, 10, 30, 50, undefined]);
    const jittered = delays('exponential-delay', { 'backoff-multiplier': '1' }, range(20));
    expect(new Set(jittered).size).toBeGreaterThan(1);
  });

  it('failure-rate', () => {
    const settings = { 'max-failures-per-interval': '2', 'failure-rate-interval': '1 s', delay: '7' };
    expect(delays('failure-rate', settings, [0, 900, 1100, 1200])).toEqual([7, 7, 7, undefined]);
  });
});

describe('after a failure', () => {
  it('a streaming job restarts with new parts and loses nothing', async () => {
    const out = failing(3);
    const job = start([listSource('in', range(25)), out]);
    await until(() => out.written.length === 25);
    await job.stop();
    expect(out).toMatchObject({ acknowledged: range(25), aborted: 3 });
    expect(job.status()).toMatchObject({ restarts: 3, lastError: { message: 'broken' } });
  });

  it.each([
    ['a bounded job', { bounded: true }, {}, 0],
    ['an until-caught-up run', {}, { untilCaughtUp: true }, 0],
    ['a bounded job with attempts', { bounded: true }, { restartAttempts: 2 }, 2],
  ])('%s fails', async (_, source, options, restarts) => {
    const job = start([listSource('in', [1], source), failing(Infinity)], options);
    await expect(job.done).rejects.toThrow('broken');
    expect(job.status()).toMatchObject({ state: 'failed', restarts });
  });

  it.each(['in', 'step', 'out'])('the status names the part that failed: %s', async (culprit) => {
    const failIn = (name) => {
      if (name === culprit) throw new Error('broken');
    };
    const read = async function* () {
      yield { records: [1] };
      failIn('in');
    };
    const job = start([
      { kind: 'source', name: 'in', bounded: true, create: () => ({ read, snapshot: () => null }) },
      operator('step', ['in'], () => ({ process: (batch) => failIn('step') ?? batch })),
      listSink('out', ['step'], { write: () => failIn('out') }),
    ]);
    await expect(job.done).rejects.toThrow('broken');
    expect(job.status().failedNode).toBe(culprit);
  });

  it('an invalid job never restarts', async () => {
    const job = start([listSource('in', [1]), failing(1, new ValidationError('WRONG', 'wrong'))]);
    await expect(job.done).rejects.toMatchObject({ code: 'WRONG' });
  });

  it('a sink that fails between calls is heard', async () => {
    const listeners = [];
    const out = listSink('out', ['in'], { open: async (onFailure) => listeners.push(onFailure) });
    const job = start([listSource('in', []), out], { restartStrategy: 'none' });
    await until(() => job.status().state === 'running');
    listeners[0](new Error('timed flush'));
    await expect(job.done).rejects.toThrow('timed flush');
  });

  it('a stop before the restart reports the failure', async () => {
    const job = start([listSource('in', [1]), failing(1)], { restartDelayMs: 3_600_000 });
    await until(() => job.status().state === 'restarting');
    await expect(job.stop()).rejects.toThrow('broken');
  });

  it('a start at the latest record stays where it was', async () => {
    const list = ['old'];
    const out = failing(1);
    const job = start([listSource('in', list, { latest: true }), out]);
    await until(() => checkpointsOf(job));
    list.push('new');
    await until(() => out.written.length > 0);
    expect([out.written, job.status().restarts]).toEqual([['new'], 1]);
    expect(job.status().lastCheckpoint).toBeUndefined();
  });

  it('that start holds even if it could not be saved', async () => {
    const list = ['old'];
    const location = hookedLocation(tempDir(), (method) => {
      if (method !== 'put' || list.length > 1) return;
      list.push('new');
      throw new Error('unreachable');
    });
    const out = listSink('out', ['in']);
    start([listSource('in', list, { latest: true }), out], location);
    await until(() => out.written.length > 0);
    expect(out.written).toEqual(['new']);
  });
});
