import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { exportJob, FlinkRun, millrace } from '../processes.js';
import { type Check, unorderedDifference } from './check.js';

const ON_BOTH = ['filter', 'windows'];
const CUSTOMERS = 5;
const ORDERS = Array.from({ length: 400 }, (_, id) => ({ id, customer: id % (CUSTOMERS + 2) }));

const readJob = (name: string): string =>
  readFileSync(new URL(`../../jobs/${name}.sql`, import.meta.url), 'utf8');

/** The orders are in two files, so that both of Flink's subtasks read. */
function writeInput(folder: string): void {
  const lines = ORDERS.map(({ id, customer }) => {
    const placed = new Date(Date.UTC(2024, 0, 1, 0, id)).toISOString().slice(0, 19).replace('T', ' ');
    return `${id},${customer},${(id * 37) % 100}.25,${placed}\n`;
  });
  mkdirSync(join(folder, 'orders'));
  writeFileSync(join(folder, 'orders', 'a.csv'), lines.slice(0, 200).join(''));
  writeFileSync(join(folder, 'orders', 'b.csv'), lines.slice(200).join(''));
  writeFileSync(
    join(folder, 'customers.json'),
    Array.from({ length: CUSTOMERS }, (_, id) => `{"id":${id},"name":"c${id}"}\n`).join(''),
  );
}

function readOutput(folder: string): string[] {
  const parts = readdirSync(folder).filter((name) => name.startsWith('part-'));
  return parts.flatMap((name) => readFileSync(join(folder, name), 'utf8').split('\n')).filter(Boolean);
}

/** Exports jobs on `filesystem` tables and runs them on Flink. The join, which Millrace refuses, has its rows worked out here. */
export async function* exportedJobs(): Check {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-flink-'));
  const env = { ...process.env, JOB_FOLDER: folder };
  try {
    writeInput(folder);
    const exported: string[] = [];
    for (const name of [...ON_BOTH, 'join']) {
      const file = join(folder, `${name}.sql`);
      writeFileSync(file, readJob('tables') + readJob(name));
      if (ON_BOTH.includes(name)) await millrace(['run', file], { ...env, OUTPUT: 'millrace' });
      exported.push(await exportJob(file, join(folder, `${name}.flink.sql`), process.env));
    }
    // One variable comes from the environment, and one as Managed Service for Apache Flink would give it.
    const properties = join(folder, 'properties.json');
    writeFileSync(
      properties,
      JSON.stringify([{ PropertyGroupId: 'millrace', PropertyMap: { OUTPUT: 'flink' } }]),
    );
    await new FlinkRun(exported, {
      ...env,
      JAVA_TOOL_OPTIONS: `-Dmillrace.runtime-properties=${properties}`,
    }).finished();

    const joined = ORDERS.flatMap(({ id, customer }) => (customer < CUSTOMERS ? `${id},c${customer}` : []));
    for (const name of [...ON_BOTH, 'join']) {
      const expected = ON_BOTH.includes(name) ? readOutput(join(folder, 'millrace', name)) : joined;
      const problem =
        expected.length === 0
          ? 'it gave no rows'
          : unorderedDifference(expected, readOutput(join(folder, 'flink', name)));
      yield { subject: `jobs/${name}.sql`, problem };
    }
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
