import { compareCpu } from '../harness/findings.js';
import type { Scenario } from '../harness/scenario.js';
import type { Workload } from '../workload.js';

/** The records of one batch. As `shards`, the number of batches makes the same rows due as in a stream. */
export const BATCH_RECORDS = 1000;

const isCsv = ({ format }: Workload): boolean => format === 'csv';

export const decode: Scenario = {
  name: 'decode',
  title: 'Decode the five-column row, with no network',
  delivery: 'decoded',
  contestants: [
    { name: 'millrace', role: 'subject', run: 'decode/millrace#decode' },
    { name: 'JSON.parse', role: 'peer', run: 'decode/peers#jsonParse', only: (workload) => !isCsv(workload) },
    { name: 'papaparse', role: 'peer', run: 'decode/peers#papaparseEach', only: isCsv },
    { name: 'papaparse-joined', role: 'peer', run: 'decode/peers#papaparseJoined', only: isCsv },
  ],
  cases: (quick) =>
    (['json', 'csv'] as const).map((format) => {
      const batches = quick ? 500 : 3000;
      return {
        label: format,
        workload: { records: batches * BATCH_RECORDS, rowBytes: 100, format, shards: batches },
      };
    }),
  // json may cost a quarter more than JSON.parse, which neither checks types nor reads the timestamp.
  findings: (results) => compareCpu(results, (subject) => (subject.case === 'json' ? 1 / 1.25 : 1)),
};
