import { mkdtempSync, readdirSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { sleep } from '@millrace/core';
import { onTestFinished, vi } from 'vitest';
import { startJob } from '../src/index.js';
import { FolderStore } from '../src/stores/folder.js';

export function tempDir() {
  const dir = mkdtempSync(join(tmpdir(), 'millrace-test-'));
  onTestFinished(() => rmSync(dir, { recursive: true, force: true }));
  return dir;
}

export const filesIn = (dir, pattern) =>
  readdirSync(dir, { recursive: true })
    .filter((path) => pattern.test(path))
    .map((path) => join(dir, path));

export const until = (condition) => vi.waitUntil(condition, { timeout: 30_000, interval: 2 });

export const range = (count, from = 0) => Array.from({ length: count }, (_, index) => from + index);

export function recordingLogger() {
  const lines = [];
  const log = (level) => (message) => lines.push(`${level}: ${message}`);
  return { lines, debug() {}, info: log('info'), warn: log('warn'), error: log('error') };
}

/** Starts a job that is quiet, restarts at once, and is cancelled when the test ends. */
export function start(nodes, options = {}) {
  const job = startJob(
    { nodes },
    { logger: recordingLogger(), restartDelayMs: 0, minPauseMs: 0, ...options },
  );
  job.done.catch(() => {});
  onTestFinished(() => job.cancel().catch(() => {}));
  return job;
}

/** A source over an array that the test may add to. */
export function listSource(name, list, { bounded = false, latest = false, batchSize = 10, watermark } = {}) {
  const create = () => {
    let position = 0;
    return {
      snapshot: () => ({ position }),
      async *read({ state, signal, untilCaughtUp }) {
        position = state?.position ?? (latest ? list.length : 0);
        if (latest) yield { records: [] };
        while (!signal.aborted) {
          const records = list.slice(position, position + batchSize);
          position += records.length;
          if (records.length > 0) yield { records, watermark: watermark?.(records.at(-1)) };
          else if (bounded || untilCaughtUp) return;
          else await sleep(1);
        }
      },
    };
  };
  return { kind: 'source', name, bounded, create };
}

/** A sink that acknowledges records only when flushed, and loses the rest when aborted. */
export function listSink(name, inputs, hooks = {}) {
  const node = {
    kind: 'sink',
    name,
    inputs,
    watermarks: [],
    written: [],
    acknowledged: [],
    closed: 0,
    aborted: 0,
  };
  node.create = () => {
    let buffer = [];
    const flush = async () => {
      const sent = buffer;
      buffer = [];
      await hooks.flush?.();
      for (const record of sent) node.acknowledged.push(record);
    };
    return {
      open: hooks.open,
      flush,
      async writeBatch(batch) {
        if (batch.watermark !== undefined) node.watermarks.push(batch.watermark);
        if (batch.records.length > 0) await hooks.write?.(batch);
        for (const record of batch.records) {
          buffer.push(record);
          node.written.push(record);
        }
      },
      async close() {
        await flush();
        node.closed++;
      },
      abort() {
        buffer = [];
        node.aborted++;
      },
    };
  };
  return node;
}

export const operator = (name, inputs, create, more = {}) => ({
  kind: 'operator',
  name,
  inputs,
  create,
  ...more,
});

/** Emits `[record, times seen so far]`. */
export function counter(name, inputs, stateLayout = 'count') {
  const create = (context) => {
    const counts = context.keyedState('counts');
    return {
      process: ({ records }) => ({
        records: records.map((key) => {
          const count = (counts.get(key) ?? 0) + 1;
          counts.set(key, count);
          return [key, count];
        }),
      }),
    };
  };
  return operator(name, inputs, create, { stateLayout });
}

/** Counts times in windows of 10, emitting `[end, count]`. Late ones are dropped. */
export function windows(name, inputs) {
  const create = (context) => {
    const counts = context.timedState('windows');
    return {
      process({ records }) {
        for (const time of records) {
          const end = time - (time % 10) + 10;
          if (end > context.watermark) counts.set(end, null, (counts.get(end, null) ?? 0) + 1);
        }
      },
      *onWatermark(watermark) {
        for (let end = counts.nextTime(); end <= watermark; end = counts.nextTime(end)) {
          for (const [key, count] of counts.entries(end)) {
            counts.delete(end, key);
            yield { records: [[end, count]] };
          }
        }
      },
    };
  };
  return operator(name, inputs, create, { stateLayout: 'windows' });
}

/** Options for a location that is a folder behind a URL, with `before` called ahead of each store call. */
export function hookedLocation(dir, before) {
  const openStore = (url) => {
    const store = new FolderStore(join(dir, new URL(url).pathname));
    const hooked = (method) => [
      method,
      async (path, bytes) => {
        await before(method, path);
        return store[method](path, bytes);
      },
    ];
    return { location: url, ...Object.fromEntries(['get', 'put', 'create', 'list', 'delete'].map(hooked)) };
  };
  return { checkpointDir: 'test://store', localDir: tempDir(), openStore };
}

export const checkpointsOf = (job) => job.metrics.total('numberOfCompletedCheckpoints');

/** Waits for a checkpoint that began after this call. */
export async function nextCheckpoint(job) {
  const before = checkpointsOf(job);
  await until(() => checkpointsOf(job) > before + 1);
}
