import { median } from '../harness/findings.js';
import { CPU, RATE, type Scenario } from '../harness/scenario.js';

export const EARLY_HEAP = 'live MB, second fifth';
export const LATE_HEAP = 'live MB, last fifth';
export const LOST = 'lost';

const RECORDS_PER_SECOND = 1000;

export const soak: Scenario = {
  name: 'soak',
  title: 'Ten minutes from Kinesis to Kinesis, Firehose and DynamoDB, under faults and resharding',
  delivery: 'none',
  cold: true,
  long: true,
  once: true,
  omits: [CPU, RATE],
  nodeOptions: ['--expose-gc'],
  contestants: [{ name: 'millrace', role: 'subject', run: 'soak/millrace#job' }],
  cases(quick) {
    const seconds = quick ? 30 : 600;
    const records = seconds * RECORDS_PER_SECOND;
    return [
      {
        label: `${records.toLocaleString('en-US')} records`,
        workload: { records, rowBytes: 100, format: 'json', shards: 8, seconds },
      },
    ];
  },
  findings: ([result]) => [
    { text: 'records lost', value: median(result, LOST), atMost: 0 },
    {
      text: 'live heap and buffers at the end, over the same early on',
      value: median(result, LATE_HEAP) / median(result, EARLY_HEAP),
      atMost: 1.1,
    },
  ],
};
