import { startKinesalite, startKinesisLocal } from '@millrace-tooling/emulators';
import { afterAll, beforeAll, describe, test } from 'vitest';
import { expectLatest, expectResumeAcrossReshard } from '../support/emulated.js';
import type { Dialect } from '../support/harness.js';

/** Runs a source against the emulators that others wrote. */
export function emulatorSuite({ polling, fanOut }: Dialect) {
  const emulators = {};

  beforeAll(async () => {
    [emulators.kinesalite, emulators['kinesis-local']] = await Promise.all([
      startKinesalite(),
      startKinesisLocal(),
    ]);
  });
  afterAll(() => Promise.all(Object.values(emulators).map((emulator) => emulator.close())));

  describe.concurrent.for(['kinesalite', 'kinesis-local'])('polling %s', (name) => {
    test('resumes across a split and a merge', () =>
      expectResumeAcrossReshard(emulators[name], 'reshard', polling));
    test('starts at LATEST', () => expectLatest(emulators[name], 'latest', polling));
  });

  describe.concurrent('fan-out from kinesis-local', () => {
    const overHttp1 = (emulator, options) => fanOut(emulator, { ...options, protocol: 'HTTP1_1' });
    test('resumes across a split and a merge', () =>
      expectResumeAcrossReshard(emulators['kinesis-local'], 'pushed', overHttp1));
  });
}
