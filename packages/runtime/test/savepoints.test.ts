import { cpSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { describeSnapshot, requestSavepoint } from '../src/index.js';
import { counter, filesIn, listSink, listSource, recordingLogger, start, tempDir, until } from './support.js';

function counting(keys, options) {
  const out = listSink('out', ['count']);
  const nodes = [listSource('in', keys), counter('count', ['in']), out];
  const job = start(nodes, { inlineThresholdBytes: 0, localRecovery: false, pollIntervalMs: 5, ...options });
  return { job, out, caughtUp: () => until(() => job.status().rowsOut === keys.length) };
}

async function resumed(keys, options) {
  const { job, out } = counting(keys, { untilCaughtUp: true, ...options });
  await job.done;
  return out.acknowledged.map(String);
}

describe('a savepoint', () => {
  it('is taken on stop, and the next start repeats nothing', async () => {
    const checkpointDir = tempDir();
    const keys = Array(35).fill('a');
    const { job, out, caughtUp } = counting(keys, { checkpointDir });
    await caughtUp();
    const { state, savepoint } = await job.stop();
    expect([state, dirname(savepoint), out.acknowledged.length]).toEqual([
      'stopped',
      join(checkpointDir, 'savepoints'),
      35,
    ]);
    expect(await resumed([...keys, 'a'], { checkpointDir })).toEqual(['a,36']);
    expect(await describeSnapshot(savepoint)).toMatchObject({ kind: 'savepoint', operators: [{ keys: 1 }] });
  });

  it('needs nothing else, and can be moved', async () => {
    const [checkpointDir, savepointDir, moved] = [tempDir(), tempDir(), tempDir()];
    const { job, caughtUp } = counting(['a', 'a'], { checkpointDir, savepointDir });
    await caughtUp();
    cpSync(await job.savepoint(), moved, { recursive: true });
    expect(job.status().state).toBe('running');
    await job.cancel();
    for (const dir of [checkpointDir, savepointDir]) rmSync(dir, { recursive: true });
    for (const restoreFrom of [moved, join(moved, '_metadata')]) {
      expect(await resumed(['a', 'a', 'a'], { restoreFrom })).toEqual(['a,3']);
    }
  });

  it('takes a location back once, and is not needed after that', async () => {
    const checkpointDir = tempDir();
    const { job, caughtUp } = counting(['a'], { checkpointDir });
    await caughtUp();
    const { savepoint } = await job.stop();
    await resumed(['a', 'a'], { checkpointDir });

    const options = { checkpointDir, restoreFrom: savepoint, logger: recordingLogger() };
    expect(await resumed(['a', 'a'], options)).toEqual(['a,2']);
    expect(await resumed(['a', 'a', 'a'], options)).toEqual(['a,3']);
    expect(options.logger.lines).toContainEqual(expect.stringContaining('was already restored'));
    rmSync(savepoint, { recursive: true });
    expect(await resumed(['a', 'a', 'a', 'a'], options)).toEqual(['a,4']);
  });

  it('can be taken by a job with no checkpoint location, given a place', async () => {
    const { job, caughtUp } = counting(['a']);
    await caughtUp();
    await expect(job.savepoint()).rejects.toMatchObject({ code: 'NO_SAVEPOINT_LOCATION' });
    expect(await resumed(['a', 'a'], { restoreFrom: await job.savepoint(tempDir()) })).toEqual(['a,2']);
    await job.stop();
    await expect(job.savepoint(tempDir())).rejects.toThrow('the job is stopped');
  });

  it('can be asked for through the checkpoint location', async () => {
    const [checkpointDir, dir] = [tempDir(), tempDir()];
    const { job, caughtUp } = counting(['a'], { checkpointDir });
    await caughtUp();
    await expect(requestSavepoint(checkpointDir, { dir: 'ftp://a/b' })).rejects.toThrow('neither a folder');
    const restoreFrom = await requestSavepoint(checkpointDir, { dir });
    expect(dirname(restoreFrom)).toBe(dir);
    expect(await resumed(['a', 'a'], { restoreFrom })).toEqual(['a,2']);

    await job.cancel();
    await expect(requestSavepoint(checkpointDir, { timeoutMs: 1 })).rejects.toThrow('Is the job running?');
    await expect(requestSavepoint(dir)).rejects.toMatchObject({ code: 'NO_CHECKPOINT' });
    expect(filesIn(checkpointDir, /request/)).toEqual([]);
  });
});
