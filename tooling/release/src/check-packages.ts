import { join } from 'node:path';
import { run, temporaryFolder } from './run.js';
import { tarballName } from './tarballs.js';
import { entryPoints, ROOT, readPackages } from './workspace.js';

const TOOLS = join(ROOT, 'tooling', 'release', 'node_modules', '.bin');

/** Runs publint and are-the-types-wrong on every package, packed as a release packs it. */
export async function checkPackages(): Promise<void> {
  using scratch = temporaryFolder();
  await run('pnpm', ['--filter=@millrace/*', 'pack', `--pack-destination=${scratch.path}`], { cwd: ROOT });
  for (const { manifest } of readPackages()) {
    const tarball = join(scratch.path, tarballName(`${manifest.name}-${manifest.version}`));
    const hasTypes = entryPoints(manifest).length > 0;
    await Promise.all([
      run(join(TOOLS, 'publint'), [tarball, '--strict'], { cwd: ROOT }),
      hasTypes && run(join(TOOLS, 'attw'), [tarball, '--no-definitely-typed'], { cwd: ROOT }),
    ]);
    console.log(`${manifest.name}: no problems`);
  }
}
