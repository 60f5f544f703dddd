import { expect, test } from 'vitest';
import { rootManifest, thirdParty } from '../src/distribution.js';
import { entryPoints, ROOT, readManifest, readPackages } from '../src/workspace.js';

test("the root has its packages' version and third-party dependencies (`pnpm sync` writes them)", () => {
  expect(readManifest(ROOT)).toEqual(rootManifest());
});

test('npm can read the root manifest', () => {
  expect(JSON.stringify(readManifest(ROOT))).not.toMatch(/"(workspace|catalog):/);
});

test('two ranges for one dependency are refused', () => {
  const wanting = (name, range) => ({ name, dependencies: { avsc: range } });
  expect(() => thirdParty([wanting('a', '^5.0.0'), wanting('b', '^6.0.0')], 'dependencies')).toThrow(
    'b wants avsc ^6.0.0, and another package ^5.0.0',
  );
});

test.each(readPackages().map(({ manifest }) => manifest))('$name has the publishing fields', (manifest) => {
  const { version, license, type, engines } = readManifest(ROOT);
  expect(manifest).toMatchObject({ version, license, type, engines, description: expect.any(String) });
  expect(manifest.keywords).toContain('millrace');
  expect(manifest.files).toContain('dist');

  // Compilers that ignore `exports` read these.
  for (const { specifier, types } of entryPoints(manifest)) {
    const subpath = specifier.slice(manifest.name.length + 1);
    expect(subpath ? manifest.typesVersions?.['*'][subpath] : [manifest.types]).toEqual([types]);
  }
});
