import type { ServerApi } from '../replay/server-process.js';
import type { Digest } from '../tally.js';
import type { Workload } from '../workload.js';
import type { ContestantApi } from './contestant-process.js';
import { Remote } from './remote.js';
import {
  type Case,
  type Contestant,
  type Figures,
  type Result,
  type Scenario,
  SERVER_LOAD,
  type Spread,
} from './scenario.js';

export interface RunOptions {
  readonly rounds: number;
  /** Whether the workloads are the short ones. */
  readonly quick: boolean;
  /** Runs only the contestants of these names; all, if it is empty. */
  readonly only: readonly string[];
  /** Where each contestant's process writes a CPU profile. */
  readonly profileDirectory?: string;
}

const WARM_UP_SHARE = 0.25;
const SERVER = new URL('../../dist/replay/server-process.js', import.meta.url);
const CONTESTANT = new URL('../../dist/harness/contestant-process.js', import.meta.url);

/** Runs the contestants in turns, each time in a new process, so that a slow minute hurts all alike. */
export async function runCase(
  scenario: Scenario,
  { label, workload }: Case,
  options: RunOptions,
): Promise<Result[]> {
  const contestants = scenario.contestants.filter(
    ({ name, only }) =>
      (only?.(workload) ?? true) && (options.only.length === 0 || options.only.includes(name)),
  );
  const samples = new Map<Contestant, Figures[]>(contestants.map((contestant) => [contestant, []]));
  await using server = new Remote<ServerApi>(SERVER);
  for (let round = 0; round < options.rounds; round++) {
    for (const [contestant, figures] of round % 2 === 0 ? samples : [...samples].reverse()) {
      try {
        figures.push(await runOnce(scenario, workload, contestant, server, options));
      } catch (cause) {
        throw new Error(`'${contestant.name}' failed in ${scenario.name}, ${label}: ${cause}`);
      }
    }
  }
  return [...samples].map(([{ name, role }, figures]) => ({
    case: label,
    contestant: name,
    role,
    figures: summarize(figures),
  }));
}

async function runOnce(
  scenario: Scenario,
  workload: Workload,
  { name, role, run }: Contestant,
  server: Remote<ServerApi>,
  { quick, profileDirectory }: RunOptions,
): Promise<Figures> {
  const { delivery, rateLimited = false, nodeOptions = [] } = scenario;
  const profileName = `${scenario.name}-${workload.format}-${workload.rowBytes}-${name}.cpuprofile`;
  const profiling = profileDirectory
    ? ['--cpu-prof', `--cpu-prof-dir=${profileDirectory}`, `--cpu-prof-name=${profileName}`]
    : [];
  await using child = new Remote<ContestantApi>(CONTESTANT, [...nodeOptions, ...profiling]);
  const measure = async (work: Workload): ReturnType<ContestantApi['measure']> => {
    const config = await server.call('prepare', { workload: work, delivery, rateLimited });
    return child.call('measure', { run, task: { ...work, config } });
  };

  if (delivery === 'written') await child.call('makeRows', workload.rowBytes);
  if (!scenario.cold) {
    // A short run needs as long a warm-up as a full one.
    const perShard = Math.ceil((workload.records * (quick ? 1 : WARM_UP_SHARE)) / workload.shards);
    await measure({ ...workload, records: perShard * workload.shards });
  }
  const { digest, figures, seconds } = await measure(workload);
  const report = await server.call('report', { seconds, checked: role !== 'floor' });
  if (report.expected) requireSameRows(digest ?? report.written, report.expected);
  const usesServer = delivery !== 'decoded' && delivery !== 'none';
  return {
    ...figures,
    ...report.figures,
    ...(usesServer && { [SERVER_LOAD]: (100 * report.cpuSeconds) / seconds }),
  };
}

function requireSameRows(delivered: Digest | undefined, expected: Digest): void {
  if (delivered?.count !== expected.count) {
    throw new Error(`It delivered ${delivered?.count ?? 0} rows, and not ${expected.count}`);
  }
  if (delivered.sum !== expected.sum)
    throw new Error('It delivered the right number of rows, but not the right ones');
}

function summarize(samples: readonly Figures[]): Record<string, Spread> {
  const headings = Object.keys(samples[0] ?? {});
  return Object.fromEntries(
    headings.map((key) => [key, spread(samples.map((sample) => sample[key] as number))]),
  );
}

export function spread(values: readonly number[]): Spread {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (index: number): number => sorted[index] as number;
  const middle = (sorted.length - 1) / 2;
  return {
    median: (at(Math.floor(middle)) + at(Math.ceil(middle))) / 2,
    min: at(0),
    max: at(sorted.length - 1),
  };
}
