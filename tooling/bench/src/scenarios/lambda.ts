import { median } from '../harness/findings.js';
import { CPU, type Scenario } from '../harness/scenario.js';

/** From the start of the process until the handler has answered an empty event, with its sinks connected. */
export const COLD_START = 'cold start ms';
export const COLD_CPU = 'cold start CPU ms';

export const lambda: Scenario = {
  name: 'lambda',
  title: 'A bundled Lambda handler: parse each event, drop a quarter of the rows, write the rest to Kinesis',
  delivery: 'filtered',
  // The function's own process warms up.
  cold: true,
  long: true,
  contestants: [
    { name: 'sql', role: 'subject', run: 'lambda/bundles#sql' },
    { name: 'typed', role: 'variant', run: 'lambda/bundles#typed' },
    { name: 'empty', role: 'floor', run: 'lambda/bundles#empty' },
  ],
  cases: (quick) =>
    [
      { batchSize: 100, events: quick ? 400 : 2000 },
      { batchSize: 10_000, events: quick ? 20 : 100 },
    ].map(({ batchSize, events }) => ({
      label: `batches of ${batchSize.toLocaleString('en-US')}`,
      workload: { records: batchSize * events, rowBytes: 100, format: 'json', shards: events },
    })),
  findings: (results) =>
    results
      .filter(({ role }) => role !== 'floor')
      .flatMap((result) => {
        const empty = results.find((other) => other.case === result.case && other.role === 'floor');
        return [COLD_START, CPU].map((heading) => ({
          text: `${result.case}, ${result.contestant}: ${heading}, as a multiple of the empty handler's`,
          value: median(result, heading) / median(empty, heading),
        }));
      }),
};
