import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { type Dependencies, isOurs, type Package, ROOT, writeManifest } from './workspace.js';

/**
 * Copies what a built package publishes into `target`. Outside the workspace, its dependencies on our other
 * packages need another specifier, which `locate` gives.
 */
export function stage({ folder, manifest }: Package, target: string, locate: (name: string) => string): void {
  for (const path of [...manifest.files, 'README.md']) {
    cpSync(join(folder, path), join(target, path), { recursive: true });
  }
  cpSync(join(ROOT, 'LICENSE'), join(target, 'LICENSE'));
  writeManifest(target, {
    ...manifest,
    scripts: undefined,
    devDependencies: undefined,
    dependencies: replaceOurs(manifest.dependencies, locate),
    peerDependencies: replaceOurs(manifest.peerDependencies, () => manifest.version),
  });
}

function replaceOurs(
  dependencies: Dependencies | undefined,
  specifierOf: (name: string) => string,
): Dependencies | undefined {
  if (!dependencies) return undefined;
  return Object.fromEntries(
    Object.entries(dependencies).map(([name, range]) => [name, isOurs(name) ? specifierOf(name) : range]),
  );
}
