import assert from 'node:assert/strict';
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { commitAll, copyRepository } from './copy.js';
import { startRegistry } from './registry.js';
import { run, temporaryFolder } from './run.js';
import { ROOT, readManifest, readPackages, writeManifest } from './workspace.js';

const JOB = join(ROOT, 'tooling', 'release', 'jobs', 'every-connector.sql');
const CHANGESET = "---\n'@millrace/core': patch\n---\n\nRehearse a release.\n";

/** Does what the release workflow does, in a copy of the repository and to a registry on loopback. */
export async function rehearse(): Promise<void> {
  using scratch = temporaryFolder();
  const copy = join(scratch.path, 'repository');
  console.log('Starting Verdaccio, and building a copy of the repository');
  await copyRepository(copy);
  await using registry = await startRegistry(join(scratch.path, 'registry'));
  await run('npm', ['run', 'setup'], { cwd: copy });

  const version = await versionPackages(copy);
  console.log(`Publishing ${version} to ${registry.url}`);
  await publish(copy, registry.url);

  // The legacy source brings the other along. Listing both would be a clash.
  const parts = readPackages()
    .map(({ manifest }) => manifest.name)
    .filter((name) => name !== '@millrace/kinesis-source');
  await tryInstall(join(scratch.path, 'parts'), parts, registry.url, version);
  const tarball = await run('npm', ['view', 'millrace', 'dist.tarball', `--registry=${registry.url}`], {
    cwd: scratch.path,
  });
  await tryInstall(join(scratch.path, 'whole'), [tarball.trim()], registry.url, version);
  console.log('The rehearsal passed.');
}

async function versionPackages(cwd: string): Promise<string> {
  // So that there is something to release, even just after a release.
  writeFileSync(join(cwd, '.changeset', 'rehearsal.md'), CHANGESET);
  await commitAll(cwd);
  await run('pnpm', ['release:version'], { cwd });
  await commitAll(cwd);
  const { version } = readManifest(cwd);
  assert.notEqual(version, readManifest(ROOT).version);
  assert.match(readFileSync(join(cwd, 'packages', 'core', 'CHANGELOG.md'), 'utf8'), /Rehearse a release/);
  return version;
}

async function publish(cwd: string, registry: string): Promise<void> {
  // These replace the user's own settings and tokens. Any token will do for this registry, but npm wants one.
  const env = { npm_config_registry: registry, npm_config_userconfig: join(cwd, '..', 'npmrc') };
  const settings = [
    `registry=${registry}`,
    `@millrace:registry=${registry}`,
    `${registry.replace('http:', '')}:_authToken=rehearsal`,
  ];
  writeFileSync(env.npm_config_userconfig, settings.join('\n'));
  await run('pnpm', ['release:publish'], { cwd, env });
}

/** Installs our packages from the registry, and others' from wherever npm is set to get them. */
async function tryInstall(cwd: string, packages: string[], registry: string, version: string): Promise<void> {
  console.log(`Installing ${packages.join(', ')}, and running a job`);
  mkdirSync(cwd);
  writeManifest(cwd, { private: true });
  await run('npm', ['install', '--prefer-offline', `--@millrace:registry=${registry}`, ...packages], { cwd });
  const command = join(cwd, 'node_modules', '.bin', 'millrace');
  assert.equal((await run(command, ['--version'], { cwd })).trim(), version);
  const output = await run(command, ['run', JOB, '--local', '--until-caught-up'], { cwd });
  assert.match(output, /"page":"\/pricing"/);
}
