import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { sleep } from '@millrace/core';
import { expectedTargets, FLIGHTS_FILE, type Targets } from '@millrace-tooling/examples/flights/dataset';
import { readTargets } from '@millrace-tooling/examples/flights/read-back';
import { type Services, sqlFile, startServices } from '@millrace-tooling/examples/flights/services';
import { jarsIn } from '../java.js';
import { exportJob, FlinkRun, millrace } from '../processes.js';
import { type Check, unorderedDifference } from './check.js';

const PATIENCE_MS = 300_000;
const LOOK_EVERY_MS = 3000;
// Longer than the export's margin, so that Flink starts after the first part and not before it.
const GAP_MS = 15_000;

function differenceOf(expected: Targets, found: Targets, repeatsAllowed: boolean): string | undefined {
  const rows = (targets: Targets): string[] => {
    const all = Object.entries(targets).flatMap(([name, flights]: [string, string[]]) =>
      flights.map((flight) => `${name} ${flight}`),
    );
    return repeatsAllowed ? [...new Set(all)] : all;
  };
  return unorderedDifference(rows(expected), rows(found));
}

/** Runs the demo's job on Flink until the targets are right or patience ends, since Flink's job has no end. */
async function finishOnFlink(
  services: Services,
  jars: readonly string[],
  savepoint?: string,
): Promise<string | undefined> {
  const { env, folder, aws } = services;
  const file = await exportJob(
    sqlFile('job'),
    join(folder, 'flink.sql'),
    env,
    ...(savepoint ? ['--from-savepoint', savepoint] : []),
  );
  await using flink = new FlinkRun([file], env, jars);
  const expected = await expectedTargets();
  let problem: string | undefined = 'Flink wrote nothing';
  for (const deadline = Date.now() + PATIENCE_MS; problem && Date.now() < deadline; ) {
    await sleep(LOOK_EVERY_MS);
    flink.assertHealthy();
    if (aws.firehose.count('flight-archive') > 0)
      problem = differenceOf(expected, await readTargets(services), savepoint !== undefined);
  }
  return problem;
}

async function load({ env, folder }: Services, from = 0, to = Infinity): Promise<void> {
  const part = join(folder, 'part.json');
  writeFileSync(
    part,
    JSON.stringify((JSON.parse(readFileSync(FLIGHTS_FILE, 'utf8')) as unknown[]).slice(from, to)),
  );
  await millrace(['run', sqlFile('load')], { ...env, FLIGHTS_FILE: part });
}

/** The demo's job on Flink's own AWS connectors, against `local`. `npm test` holds Millrace to the same rows. */
export async function* awsConnectors(jarFolder: string): Check {
  const jars = jarsIn(jarFolder);
  {
    await using services = await startServices();
    await load(services);
    yield { subject: "the demo's job on Flink", problem: await finishOnFlink(services, jars) };
  }

  await using services = await startServices();
  const checkpoints = join(services.folder, 'checkpoints');
  await load(services, 0, 6000);
  await sleep(GAP_MS);
  await load(services, 6000, 10_000);
  await millrace(['run', sqlFile('job'), '--until-caught-up', '--checkpoint-dir', checkpoints], services.env);
  await load(services, 10_000);
  const problem = await finishOnFlink(services, jars, checkpoints);
  const startedOver = services.aws.firehose.count('flight-archive') > 24_000;
  yield {
    subject: "the demo's job, moved to Flink midway",
    problem: problem ?? (startedOver ? 'Flink started from the beginning' : undefined),
  };
}
