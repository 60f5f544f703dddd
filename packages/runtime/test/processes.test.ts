import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { appendFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { sleep } from '@millrace/core';
import { describe, expect, it, onTestFinished } from 'vitest';
import { filesIn, range, tempDir } from './support.js';

const SCRIPT = fileURLToPath(new URL('counting-process.js', import.meta.url));

function countingJob(common) {
  const dir = tempDir();
  const [input, output] = [join(dir, 'in'), join(dir, 'out')];
  const [checkpointDir, localDir] = [tempDir(), tempDir()];
  writeFileSync(input, '');
  return {
    localDir,
    add: (numbers) => appendFileSync(input, numbers.map((n) => `${n}\n`).join('')),
    counts: () =>
      Object.fromEntries(
        Array.from(readFileSync(output, 'utf8').matchAll(/^(\d+) (\d+)$/gm), ([, key, n]) => [key, +n]),
      ),
    spawn(options, launcher = []) {
      const all = JSON.stringify({ input, output, checkpointDir, localDir, ...common, ...options });
      const [command, ...args] = [...launcher, process.execPath, SCRIPT, all];
      const child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe', 'ipc'] });
      onTestFinished(() => child.kill('SIGKILL'));
      let stderr = '';
      child.stderr.on('data', (chunk) => {
        stderr += chunk;
      });
      const ended = once(child, 'close').then(([code]) => ({ code, stderr }));
      const kill = () => child.kill('SIGKILL') && ended;
      return { reading: once(child, 'message'), ended, kill };
    },
  };
}

const CLEAN = { code: 0, stderr: '' };
const each = (count) => Object.fromEntries(range(100).map((key) => [key, count]));

describe('across processes', () => {
  it.each(['hashmap', 'rocksdb'])('counts in %s end exact, wherever SIGKILL falls', async (stateBackend) => {
    const job = countingJob({
      stateBackend,
      checkpointIntervalMs: 1,
      minPauseMs: 0,
      inlineThresholdBytes: 1500,
    });
    for (const round of range(6)) {
      job.add(range(500));
      const run = job.spawn();
      await run.reading;
      await sleep(round * 13);
      await run.kill();
    }
    expect(await job.spawn({ untilCaughtUp: true }).ended).toEqual(CLEAN);
    expect(job.counts()).toEqual(each(30));
    expect(filesIn(job.localDir, /scratch/)).toEqual([]);
  });

  it('a start at the latest record survives SIGKILL before the first interval', async () => {
    const job = countingJob({ latest: true });
    job.add([1]);
    const run = job.spawn();
    await run.reading;
    await run.kill();
    job.add([2]);
    expect(await job.spawn({ untilCaughtUp: true }).ended).toEqual(CLEAN);
    expect(job.counts()).toEqual({ 2: 1 });
  });

  it('a fenced process exits by itself', async () => {
    const job = countingJob({ pollIntervalMs: 5 });
    const first = job.spawn();
    await first.reading;
    job.add(range(100));
    expect(await job.spawn({ untilCaughtUp: true }).ended).toEqual(CLEAN);
    expect(await first.ended).toEqual({ code: 1, stderr: expect.stringContaining('FENCED') });
    expect(job.counts()).toEqual(each(1));
  });

  it.skipIf(process.platform === 'win32')(
    'a write that the disk cuts short spoils no checkpoint',
    async () => {
      const job = countingJob({ untilCaughtUp: true });
      job.add(range(100));
      await job.spawn().ended;
      job.add(range(100));
      const withTinyFiles = ['sh', '-c', 'ulimit -f 2 && exec "$@"', 'sh'];
      const { stderr } = await job.spawn({}, withTinyFiles).ended;
      expect(stderr).toMatch(/^CHECKPOINT_FAILED: .* EFBIG/);
      expect(await job.spawn().ended).toEqual(CLEAN);
      expect(job.counts()).toEqual(each(2));
    },
  );
});
