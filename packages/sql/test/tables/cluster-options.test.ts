import { types } from '@millrace/core';
import { expect, test } from 'vitest';
import { datagenFactory, filesystemSinkFactory, printFactory } from '../../src/tables/index.js';
import { planTable } from './support.js';

test.each([
  ['scan.parallelism', datagenFactory],
  ['sink.parallelism', printFactory],
  ['sink.parallelism', filesystemSinkFactory],
  ['sink.shuffle-by-partition.enable', filesystemSinkFactory],
])('%s draws a warning, and only when it is set (%#)', (key, factory) => {
  const warningsFor = (options) =>
    planTable(factory, { n: types.int }, { path: 'unused', format: 'csv', ...options }).warnings;
  expect(warningsFor({})).toEqual([]);
  expect(warningsFor({ [key]: '2' })).toEqual([expect.stringContaining(`'${key}' of table 't'`)]);
});
