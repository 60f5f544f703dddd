import { compareCpu, compareWithFlink, growth } from '../harness/findings.js';
import { CPU, MEMORY, RATE, type Scenario, SERVER_LOAD } from '../harness/scenario.js';
import type { Workload } from '../workload.js';
import { bothRowSizes } from './cases.js';

export const FIRST_RECORD = 'ms to the first record';
export const CORES = 'cores';

/** Flink's cost falls until it has read one or two million records, whatever their size. */
const enoughForTheJvm = ({ rowBytes }: Workload): number => (rowBytes > 100 ? 8 : 3);

export const sqlJob: Scenario = {
  name: 'sql-job',
  title: 'Read 16 shards, drop a quarter of the rows, write the rest to Kinesis',
  delivery: 'filtered',
  contestants: [
    { name: 'millrace', role: 'subject', run: 'sql/millrace#job' },
    { name: 'sdk', role: 'peer', run: 'sql/sdk#job', only: ({ format }) => format === 'json' },
    { name: 'flink', role: 'flink', run: 'programs/runs#flinkWarmedUp', workMultiple: enoughForTheJvm },
    { name: 'floor', role: 'floor', run: 'floor/runs#job' },
  ],
  cases: (quick) => [...bothRowSizes(1_600_000, quick), ...bothRowSizes(1_600_000, quick, 'csv')],
  findings: (results) => [
    ...compareCpu(results, () => 4),
    ...compareWithFlink(results, CPU, 2.5),
    ...compareWithFlink(results, MEMORY, 4),
  ],
};

export const startUp: Scenario = {
  name: 'start-up',
  title: 'From starting the SQL job as a program to its first record written',
  delivery: 'filtered',
  cold: true,
  omits: [CPU, RATE, SERVER_LOAD],
  contestants: [
    { name: 'millrace', role: 'subject', run: 'programs/runs#millraceStart' },
    { name: 'flink', role: 'flink', run: 'programs/runs#flinkStart' },
  ],
  // The rows that are kept fill whole batches, so that neither program waits for a timer.
  cases: () => [
    { label: 'json 100 B', workload: { records: 16_000, rowBytes: 100, format: 'json', shards: 16 } },
  ],
  findings: (results) => compareWithFlink(results, FIRST_RECORD, 10),
};

export const tenTimes: Scenario = {
  name: 'ten-times',
  title: 'The SQL job on ten times the records',
  delivery: 'filtered',
  cold: true,
  long: true,
  contestants: [{ name: 'millrace', role: 'subject', run: 'sql/millrace#job' }],
  cases: (quick) =>
    (quick ? [160_000, 1_600_000] : [800_000, 8_000_000]).map((records) => ({
      label: `${records.toLocaleString('en-US')} records`,
      workload: { records, rowBytes: 100, format: 'json', shards: 16 },
    })),
  findings: (results) => [
    { text: 'times the time', value: 10 / growth(results, RATE) },
    { text: 'times the memory', value: growth(results, MEMORY) },
  ],
};

export const steady: Scenario = {
  name: 'steady',
  title: 'The SQL job as a program that keeps up with its stream, in rows of 1 KB',
  delivery: 'filtered',
  cold: true,
  long: true,
  once: true,
  omits: [CPU],
  contestants: [{ name: 'millrace', role: 'subject', run: 'programs/runs#millraceSteady' }],
  cases(quick) {
    const seconds = quick ? 10 : 30;
    return [10, 1000].flatMap((shards) =>
      [0, 50].map((rate) => ({
        label: `${shards} shards, ${rate} records/s each`,
        workload: {
          records: shards * rate * seconds,
          rowBytes: 1000,
          format: 'json',
          shards,
          seconds,
        } as const,
      })),
    );
  },
  findings: () => [],
};
