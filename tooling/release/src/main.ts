import { readdirSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { checkPackages } from './check-packages.js';
import { assemble, rootManifest } from './distribution.js';
import { packDistribution, packPackages } from './tarballs.js';
import { ROOT, writeManifest } from './workspace.js';

async function pack(folder = join(ROOT, 'tarballs')): Promise<void> {
  const destination = resolve(folder);
  await Promise.all([packPackages(destination), packDistribution(destination)]);
  for (const name of readdirSync(destination)) console.log(join(destination, name));
}

const COMMANDS: Readonly<Record<string, (argument?: string) => void | Promise<void>>> = {
  assemble,
  pack,
  sync: () => writeManifest(ROOT, rootManifest()),
  api: async () => (await import('./api-reports.js')).writeReports(),
  check: async () => {
    (await import('./api-reports.js')).checkReports();
    await checkPackages();
  },
  rehearse: async () => (await import('./rehearse.js')).rehearse(),
};

const [name = '', argument] = process.argv.slice(2);
try {
  const command = COMMANDS[name];
  if (!command) throw new Error(`Name one of: ${Object.keys(COMMANDS).join(', ')}.`);
  await command(argument);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
}
