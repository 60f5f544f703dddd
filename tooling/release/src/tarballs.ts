import { mkdirSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { run, temporaryFolder } from './run.js';
import { stage } from './stage.js';
import { ROOT, readManifest, readPackages } from './workspace.js';

/** `@millrace/core` is `millrace-core.tgz`. With no version in it, an install command stays true. */
export function tarballName(name: string): string {
  return `${name.replace('@', '').replace('/', '-')}.tgz`;
}

/**
 * Packs every built package for use without a registry. Each names its @millrace dependencies as the tarballs
 * beside it, so npm needs only the one that the user wants, and the others do not become direct dependencies.
 */
export async function packPackages(destination: string): Promise<void> {
  using staging = temporaryFolder();
  const folders = readPackages().map((each) => {
    const folder = join(staging.path, each.manifest.name);
    stage(each, folder, (name) => `file:${tarballName(name)}`);
    return folder;
  });
  await pack(folders, destination);
}

/** Packs the root, whose dist/ is already assembled. */
export async function packDistribution(destination: string): Promise<void> {
  await pack([ROOT], destination);
}

async function pack(folders: readonly string[], destination: string): Promise<void> {
  mkdirSync(destination, { recursive: true });
  await run('npm', ['pack', '--ignore-scripts', ...folders], { cwd: destination });
  for (const { name, version } of folders.map(readManifest)) {
    renameSync(join(destination, tarballName(`${name}-${version}`)), join(destination, tarballName(name)));
  }
}
