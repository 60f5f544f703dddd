// The root package, `millrace`. Its tarball carries the command and all of ours that the command can load, under
// dist/node_modules, where Node finds them and installers leave them alone. What those need from the registry, the
// root's own manifest lists.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { stage } from './stage.js';
import {
  type Dependencies,
  isOurs,
  type Manifest,
  type Package,
  ROOT,
  readManifest,
  readPackages,
} from './workspace.js';

const COMMAND = '@millrace/cli';

function carriedPackages(): Package[] {
  const packages = readPackages();
  const names = new Set([COMMAND]);
  for (const name of names) {
    const manifest = packages.find((each) => each.manifest.name === name)?.manifest;
    const needed = Object.keys({ ...manifest?.dependencies, ...manifest?.peerDependencies });
    for (const each of needed.filter(isOurs)) names.add(each);
  }
  return packages.filter(({ manifest }) => names.has(manifest.name));
}

/** Writes the root's dist/ from the built packages. */
export function assemble(): void {
  rmSync(join(ROOT, 'dist'), { recursive: true, force: true });
  for (const each of carriedPackages()) {
    stage(each, join(ROOT, 'dist', 'node_modules', each.manifest.name), () => each.manifest.version);
  }
}

/** The root's manifest as it should be: the version and the third-party dependencies of what it carries. */
export function rootManifest(): Manifest {
  const manifests = carriedPackages().map(({ manifest }) => manifest);
  return {
    ...readManifest(ROOT),
    version: readManifest(join(ROOT, 'packages', 'cli')).version,
    dependencies: thirdParty(manifests, 'dependencies'),
    optionalDependencies: thirdParty(manifests, 'optionalDependencies'),
  };
}

export function thirdParty(
  manifests: readonly Manifest[],
  field: 'dependencies' | 'optionalDependencies',
): Dependencies {
  const ranges = new Map<string, string>();
  for (const manifest of manifests) {
    for (const [name, range] of Object.entries(manifest[field] ?? {})) {
      if (isOurs(name)) continue;
      const other = ranges.get(name) ?? range;
      if (other !== range) {
        throw new Error(
          `${manifest.name} wants ${name} ${range}, and another package ${other}. Use one range.`,
        );
      }
      ranges.set(name, range);
    }
  }
  return Object.fromEntries([...ranges].sort(([a], [b]) => a.localeCompare(b, 'en')));
}
