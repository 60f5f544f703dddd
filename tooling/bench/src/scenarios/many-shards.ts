import { growth, median, subjects } from '../harness/findings.js';
import { CPU, MEMORY, type Scenario } from '../harness/scenario.js';

export const manyShards: Scenario = {
  name: 'many-shards',
  title: 'Read the same backlog from 100 shards and from 1,000',
  delivery: 'read',
  // What each shard costs at the start and at its tip counts too.
  cold: true,
  long: true,
  contestants: [{ name: 'millrace', role: 'subject', run: 'read/millrace#withFormat' }],
  cases: (quick) =>
    [100, 1000].map((shards) => ({
      label: `${shards} shards`,
      workload: { records: quick ? 2_000_000 : 10_000_000, rowBytes: 100, format: 'json', shards },
    })),
  findings: (results) => [
    { text: `${MEMORY} at 1,000 shards`, value: median(subjects(results).at(-1), MEMORY), atMost: 300 },
    { text: 'CPU per record at 1,000 shards, over that at 100', value: growth(results, CPU), atMost: 1.25 },
  ],
};
