import { median, subjects } from '../harness/findings.js';
import type { Scenario } from '../harness/scenario.js';
import { CAPACITY_USED, THROTTLED } from '../replay/capacity.js';

const SHARDS = 4;

export const capacity: Scenario = {
  name: 'capacity',
  title: 'Write as fast as 4 shards allow, with their limits enforced',
  delivery: 'written',
  rateLimited: true,
  cold: true,
  long: true,
  once: true,
  contestants: [{ name: 'millrace', role: 'subject', run: 'write/millrace-kinesis#batched' }],
  cases(quick) {
    const records = SHARDS * 1000 * (quick ? 12 : 30);
    const common = { format: 'json', shards: SHARDS } as const;
    return [
      { label: '100 B, limited by records', workload: { ...common, records, rowBytes: 100 } },
      { label: '4 KB, limited by bytes', workload: { ...common, records: records / 4, rowBytes: 4000 } },
    ];
  },
  findings: (results) =>
    subjects(results).flatMap((result) => [
      { text: `${result.case}: ${CAPACITY_USED}`, value: median(result, CAPACITY_USED), atLeast: 90 },
      { text: `${result.case}: ${THROTTLED}`, value: median(result, THROTTLED), atMost: 5 },
    ]),
};
