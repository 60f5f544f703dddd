import { writeFile } from 'node:fs/promises';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { parseArgs } from 'node:util';
import { formatFinding, formatResults } from './harness/report.js';
import { type RunOptions, runCase } from './harness/runner.js';
import type { Result, Scenario } from './harness/scenario.js';
import { scenarios } from './scenarios/index.js';

const USAGE = `Usage: pnpm bench [SCENARIO...] [options]

  --quick          One round of short runs
  --rounds N       Runs of each contestant (default 3)
  --only NAME      Only this contestant; may be repeated
  --json FILE      Also writes the results there
  --profile DIR    Writes a CPU profile of each contestant there

Scenarios:
${scenarios.map(({ name, title }) => `  ${name.padEnd(22)}${title}`).join('\n')}`;

const FLAGS = {
  quick: { type: 'boolean', default: false },
  rounds: { type: 'string' },
  only: { type: 'string', multiple: true },
  json: { type: 'string' },
  profile: { type: 'string' },
  help: { type: 'boolean', default: false },
} as const;

interface Plan extends RunOptions {
  readonly chosen: readonly Scenario[];
  readonly json: string | undefined;
  readonly help: boolean;
}

function readArguments(): Plan {
  const { values, positionals } = parseArgs({ options: FLAGS, allowPositionals: true });
  const { quick, json, help, only = [] } = values;
  const rounds = Number(values.rounds ?? (quick ? 1 : 3));
  if (!Number.isInteger(rounds) || rounds < 1) throw new Error('--rounds must be a whole number above 0.');
  requireKnown('scenario', positionals, scenarios);
  const chosen = scenarios.filter(({ name }) => positionals.length === 0 || positionals.includes(name));
  requireKnown(
    'contestant',
    only,
    chosen.flatMap((scenario) => scenario.contestants),
  );
  return { chosen, quick, json, help, rounds, only, profileDirectory: values.profile };
}

function requireKnown(kind: string, names: readonly string[], known: readonly { name: string }[]): void {
  const unknown = names.find((name) => !known.some((candidate) => candidate.name === name));
  if (unknown !== undefined) throw new Error(`There is no ${kind} '${unknown}'.`);
}

async function runScenario(scenario: Scenario, plan: Plan): Promise<object> {
  console.log(`\n## ${scenario.name}: ${scenario.title}\n`);
  const cases = scenario.cases(plan.quick);
  const results: Result[] = [];
  for (const each of cases) results.push(...(await runCase(scenario, each, plan)));
  // A comparison with a contestant that was left out has no value.
  const findings = scenario.findings(results).filter(({ value }) => !Number.isNaN(value));
  console.log([formatResults(results), '', ...findings.map(formatFinding)].join('\n'));
  return { name: scenario.name, cases, results, findings };
}

async function runAll(plan: Plan): Promise<void> {
  const { rounds, quick } = plan;
  const memoryGiB = Math.round(totalmem() / 2 ** 30);
  const machine = `${cpus()[0]?.model}, ${availableParallelism()} cores, ${memoryGiB} GiB, Node ${process.version}`;
  console.log(`${machine}. Medians of ${rounds}, ± half the range.`);
  const reports: object[] = [];
  for (const scenario of plan.chosen) {
    try {
      reports.push(await runScenario(scenario, plan));
    } catch (error) {
      console.error((error as Error).message);
      process.exitCode = 1;
    }
  }
  if (plan.json) {
    await writeFile(
      plan.json,
      `${JSON.stringify({ machine, rounds, quick, scenarios: reports }, null, 2)}\n`,
    );
  }
}

function main(): void {
  try {
    const plan = readArguments();
    if (plan.help) console.log(USAGE);
    else void runAll(plan);
  } catch (error) {
    console.error(`${(error as Error).message}\n\n${USAGE}`);
    process.exitCode = 2;
  }
}

main();
