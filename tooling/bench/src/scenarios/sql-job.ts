import { compareCpu } from '../harness/findings.js';
import type { Scenario } from '../harness/scenario.js';
import { bothRowSizes } from './cases.js';

export const sqlJob: Scenario = {
  name: 'sql-job',
  title: 'Read 16 shards, drop a quarter of the rows, write the rest to Kinesis',
  delivery: 'filtered',
  contestants: [
    { name: 'millrace', role: 'subject', run: 'sql/millrace#job' },
    { name: 'sdk', role: 'peer', run: 'sql/sdk#job', only: ({ format }) => format === 'json' },
    { name: 'floor', role: 'floor', run: 'floor/runs#job' },
  ],
  cases: (quick) => [...bothRowSizes(1_600_000, quick), ...bothRowSizes(1_600_000, quick, 'csv')],
  findings: (results) => compareCpu(results, () => 4),
};
