import { types } from '@millrace/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { EntryMaker } from '../src/records/entry-maker.js';
import { columnKey } from '../src/table/column-key.js';

test('the key of one integer column is the text of its value', () => {
  const rowType = types.row({ other: types.int, id: types.bigint });
  const partitionKey = columnKey({ name: 't', rowType, partitionedBy: ['id'], staticPartition: {} }, '|');
  const maker = new EntryMaker({ serialize: () => 'data', partitionKey });
  const id = fc.option(fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n)));
  const same = (value) => maker.make([0, value]).key === String(value);
  fc.assert(fc.property(id, same), { seed: 1, numRuns: 500 });
  expect(maker.save(maker.make([0, -7]))).toEqual({ data: btoa('data'), partitionKey: '-7' });
});
