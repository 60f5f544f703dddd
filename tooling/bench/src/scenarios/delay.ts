import { CPU, MEMORY, RATE, type Scenario } from '../harness/scenario.js';

const RECORDS_PER_SECOND = 50;

export const delay: Scenario = {
  name: 'delay',
  title: 'From the start of a put until the source hands the record out',
  delivery: 'none',
  rateLimited: true,
  cold: true,
  long: true,
  once: true,
  omits: [CPU, RATE, MEMORY],
  contestants: [
    { name: 'polling', role: 'subject', run: 'delay/millrace#polling' },
    { name: 'fan-out', role: 'variant', run: 'delay/millrace#fanOut' },
  ],
  cases(quick) {
    const seconds = quick ? 4 : 20;
    const records = seconds * RECORDS_PER_SECOND;
    return [
      {
        label: `${RECORDS_PER_SECOND} records/s, 4 shards`,
        workload: { records, rowBytes: 100, format: 'json', shards: 4, seconds },
      },
    ];
  },
  findings: () => [],
};
