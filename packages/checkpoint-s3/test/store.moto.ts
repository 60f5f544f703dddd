import { randomBytes } from 'node:crypto';
import { CreateBucketCommand, S3Client } from '@aws-sdk/client-s3';
import { sleep } from '@millrace/core';
import { describeSnapshot, requestSavepoint, startJob } from '@millrace/runtime';
import { startMoto, until } from '@millrace-tooling/emulators';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { openS3Store } from '../src/index.js';

const moto = await startMoto();
const openStore = (url) => openS3Store(url, moto.config);

beforeAll(async () => {
  const client = new S3Client(moto.config);
  await client.send(new CreateBucketCommand({ Bucket: 'state' }));
  client.destroy();
});
afterAll(() => moto.close());

/** Sums the numbers of a list, and collects each running total. */
function summing(numbers, options) {
  const totals = [];
  let position = 0;
  const source = {
    snapshot: () => position,
    async *read({ state = 0, signal, untilCaughtUp }) {
      position = state;
      while (!signal.aborted && !(untilCaughtUp && position === numbers.length)) {
        if (position < numbers.length) yield { records: [numbers[position++]] };
        else await sleep(5);
      }
    },
  };
  const sum = (context) => {
    const state = context.keyedState('sum');
    return {
      process({ records }) {
        state.set(null, (state.get(null) ?? 0) + records[0]);
        return { records: [state.get(null)] };
      },
    };
  };
  const nothing = async () => {};
  const writeBatch = async ({ records }) => void totals.push(...records);
  const nodes = [
    { kind: 'source', name: 'in', create: () => source },
    { kind: 'operator', name: 'sum', inputs: ['in'], stateLayout: 'sum', create: sum },
    {
      kind: 'sink',
      name: 'out',
      inputs: ['sum'],
      create: () => ({ writeBatch, flush: nothing, close: nothing, abort() {} }),
    },
  ];
  const settings = {
    openStore,
    inlineThresholdBytes: 0,
    localRecovery: false,
    pollIntervalMs: 50,
    ...options,
  };
  const job = startJob({ nodes }, settings);
  onTestFinished(() => job.cancel().catch(() => {}));
  return { job, totals };
}

async function totalsOf(numbers, options) {
  const { job, totals } = summing(numbers, { untilCaughtUp: true, ...options });
  await job.done;
  return totals;
}

it('keeps files of any size, and creates each only once', async () => {
  const store = openStore('s3://state/files & more');
  onTestFinished(() => store.close());
  const large = randomBytes(9 * 1024 * 1024);
  await store.put('a/b/large', large);
  await store.put('ab/other', large.subarray(0, 1));
  expect(large.equals(await store.get('a/b/large'))).toBe(true);
  expect(await store.get('a/missing')).toBeUndefined();

  expect(await store.create('a/once', Buffer.from('first'))).toBe(true);
  expect(await store.create('a/once', Buffer.from('second'))).toBe(false);
  expect(Buffer.from(await store.get('a/once')).toString()).toBe('first');

  expect(await store.list('a')).toEqual(['b/large', 'once']);
  await store.delete('a/once');
  await store.delete('a/once');
  expect(await store.list('a')).toEqual(['b/large']);
});

it('resumes a job, and restores its savepoint', async () => {
  const checkpointDir = 's3://state/resumed';
  const { job, totals } = summing([1, 2], { checkpointDir });
  await until(() => totals.length === 2);
  const restoreFrom = await requestSavepoint(checkpointDir, { openStore });
  expect(restoreFrom).toMatch(/^s3:\/\/state\/resumed\/savepoints\/savepoint-/);
  await job.stop();

  expect(await totalsOf([1, 2, 4], { checkpointDir })).toEqual([7]);
  expect(await totalsOf([1, 2, 8], { restoreFrom, checkpointDir: 's3://state' })).toEqual([11]);
  expect((await describeSnapshot(checkpointDir, { openStore })).sources).toEqual([
    { name: 'in', states: [3] },
  ]);
});

it('fences an earlier process', async () => {
  const checkpointDir = 's3://state/fenced';
  const { job } = summing([1], { checkpointDir });
  await until(() => job.status().lastCheckpoint);
  const fenced = expect(job.done).rejects.toMatchObject({ code: 'FENCED' });
  expect(await totalsOf([1, 2], { checkpointDir })).toEqual([3]);
  await fenced;
});

it('does not restart for a bucket that is not there', async () => {
  await expect(summing([], { checkpointDir: 's3://absent/a' }).job.done).rejects.toThrow(
    "The bucket of 's3://absent/a' does not exist.",
  );
});
