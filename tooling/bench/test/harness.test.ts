import { expect, test } from 'vitest';
import { compareCpu } from '../src/harness/findings.js';
import { formatFinding } from '../src/harness/report.js';
import { runCase, spread } from '../src/harness/runner.js';
import { CPU } from '../src/harness/scenario.js';
import { scenarios } from '../src/scenarios/index.js';

const named = (name: string) => scenarios.find((scenario) => scenario.name === name);
const tiny = { label: 'tiny', workload: { records: 4000, rowBytes: 100, format: 'json', shards: 4 } };
const once = (...only: string[]) => ({ rounds: 1, only });

// These show that Millrace's contestants still deliver the rows that are due. They time nothing.
test.each(['kinesis-read', 'kinesis-aggregate', 'firehose-write', 'dynamodb-write', 'sql-job'])(
  '%s runs and passes its check',
  async (name) => {
    const results = await runCase({ ...named(name), cold: true }, tiny, once('millrace'));
    expect(results).toMatchObject([
      { contestant: 'millrace', figures: { [CPU]: { median: expect.any(Number) } } },
    ]);
  },
);

// The floor sends the same 500 rows in each of its calls.
test.each([
  [4100, /delivered 4000 rows, and not 4100/],
  [4000, /not the right ones/],
])('a contestant that delivers other than the %i rows due fails the run', async (records, message) => {
  const contestants = [{ name: 'cheat', role: 'peer', run: 'floor/runs#kinesisWrite' }];
  const scenario = { ...named('kinesis-write'), cold: true, contestants };
  const workload = { ...tiny.workload, records };
  await expect(runCase(scenario, { label: 'tiny', workload }, once())).rejects.toThrow(message);
});

test('the target is held against the cheapest peer', () => {
  const result = (contestant: string, role: string, ...cpu: number[]) => ({
    case: 'a',
    contestant,
    role,
    figures: { [CPU]: spread(cpu) },
  });
  const results = [
    result('millrace', 'subject', 9, 1, 2),
    result('slow', 'peer', 20),
    result('fast', 'peer', 3, 5),
    result('floor', 'floor', 0.5),
  ];
  expect(compareCpu(results, () => 2.5).map(formatFinding)).toEqual([
    '- a: times less CPU than fast: 2 (target at least 2.5: MISSED)',
    '- a: times the CPU of the floor: 4',
  ]);
});
