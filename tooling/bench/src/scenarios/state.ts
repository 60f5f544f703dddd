import { growth } from '../harness/findings.js';
import type { Scenario } from '../harness/scenario.js';

/** How many keys change before each of the measured checkpoints. */
export const CHANGES = [1000, 20_000] as const;

export function checkpointHeading(changed: number, unit: 'KB' | 'ms'): string {
  return `checkpoint ${unit}, ${changed} changed`;
}

export const state: Scenario = {
  name: 'state',
  title: 'Count by key on disk under a 512 MB heap, then checkpoint a few changes',
  delivery: 'none',
  cold: true,
  long: true,
  once: true,
  nodeOptions: ['--max-old-space-size=512'],
  contestants: [{ name: 'millrace', role: 'subject', run: 'state/millrace#countByKey' }],
  cases: (quick) =>
    (quick ? [50_000, 500_000] : [500_000, 5_000_000]).map((records) => ({
      label: `${records.toLocaleString('en-US')} keys`,
      workload: { records, rowBytes: 100, format: 'json', shards: 1 },
    })),
  findings: (results) =>
    CHANGES.map((changed) => ({
      text: `bytes checkpointed for ${changed} changed keys, when ten times as many are held, as a ratio`,
      value: growth(results, checkpointHeading(changed, 'KB')),
      atMost: 1.5,
    })),
};
