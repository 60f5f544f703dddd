import { startKinesalite } from '@millrace-tooling/emulators';
import { test } from 'vitest';
import { expectResumeAcrossReshard } from '../../kinesis-source/test/support/emulated.js';
import { polling } from './support/legacy-dialect.js';

test('resumes across a split and a merge on kinesalite', async ({ onTestFinished }) => {
  const kinesalite = await startKinesalite();
  onTestFinished(() => kinesalite.close());
  await expectResumeAcrossReshard(kinesalite, 'reshard', polling);
});
