import { startMoto } from '@millrace-tooling/emulators';
import { afterAll, beforeAll, test } from 'vitest';
import { expectLatest, expectResumeAcrossReshard } from './support/emulated.js';
import { polling } from './support/kinesis-dialect.js';

let moto: Awaited<ReturnType<typeof startMoto>>;

beforeAll(async () => {
  moto = await startMoto();
});
afterAll(() => moto.close());

test('resumes across a split and a merge', () => expectResumeAcrossReshard(moto, 'reshard', polling));
test('starts at LATEST', () => expectLatest(moto, 'latest', polling));
