import { types } from '@millrace/core';
import { expect, onTestFinished, test, vi } from 'vitest';
import { TableEnvironment } from '../../src/index.js';
import { printFactory } from '../../src/tables/index.js';
import { planTable } from './support.js';

function capture(stream) {
  const written = [];
  const spy = vi.spyOn(stream, 'write').mockImplementation((text, done) => {
    written.push(text);
    done?.();
    return true;
  });
  onTestFinished(() => spy.mockRestore());
  return written;
}

test('rows are printed as Flink prints them', async () => {
  const written = capture(process.stdout);
  const columns = {
    d: types.double,
    ts: types.timestamp(3),
    z: types.timestampLtz(6),
    b: types.bytes,
    r: types.row({ l: types.array(types.int), m: types.map(types.string, types.date) }),
  };
  const row = [1e7, 60_000, 1_500_000n, Uint8Array.of(255), [[1, null], new Map([['k', 0]])]];
  await planTable(printFactory, columns, {})
    .create()
    .writeBatch({ records: [row], kinds: ['-U'] });
  expect(written).toEqual([
    '-U[1.0E7, 1970-01-01T00:01, 1970-01-01T00:00:00.001500Z, [-1], +I[[1, null], {k=1970-01-01}]]\n',
  ]);
});

test('the identifier and the subtask come first, and a terminal gets no control characters', async () => {
  const written = capture(process.stderr);
  const { isTTY } = process.stderr;
  process.stderr.isTTY = true;
  const planned = planTable(
    printFactory,
    { s: types.string },
    { 'print-identifier': 'out', 'standard-error': 'true' },
  );
  const sink = planned.create(1, 2);
  process.stderr.isTTY = isTTY;
  await sink.writeBatch({ records: [['\x1b[0m']] });
  expect(written).toEqual(['out:2> +I[\\u001b[0m]\n']);
});

test('print and blackhole take an updating query', async () => {
  const written = capture(process.stdout);
  const result = await new TableEnvironment({ discovery: false }).executeSql(`
    CREATE TABLE source (n INT) WITH ('connector' = 'datagen', 'number-of-rows' = '2');
    CREATE TABLE shown (c BIGINT) WITH ('connector' = 'print');
    CREATE TABLE dropped (c BIGINT) WITH ('connector' = 'blackhole');
    EXECUTE STATEMENT SET BEGIN
      INSERT INTO shown SELECT COUNT(*) FROM source;
      INSERT INTO dropped SELECT COUNT(*) FROM source;
    END`);
  await result.wait();
  expect(written.join('')).toMatch(/\[2\]\n$/);
});
