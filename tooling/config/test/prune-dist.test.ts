import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

const SCRIPT = fileURLToPath(new URL('../prune-dist.js', import.meta.url));

/** A workspace whose one package was built from kept.ts and gone.ts. */
function workspace() {
  const root = mkdtempSync(join(tmpdir(), 'millrace-prune-'));
  onTestFinished(() => rmSync(root, { recursive: true }));
  const folder = join(root, 'packages/a');
  const write = (path, content = '') => {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  };
  mkdirSync(join(root, 'tooling'));
  for (const path of ['tsconfig.json', 'src/kept.ts', 'dist/generated.js']) write(path);
  for (const name of ['kept', 'gone']) {
    write(`dist/${name}.js`);
    write(`dist/${name}.d.ts`);
    write(`dist/${name}.js.map`, JSON.stringify({ sources: [`../src/${name}.ts`] }));
  }
  return { folder, prune: () => execFileSync(process.execPath, [SCRIPT], { cwd: root }) };
}

test('what was built from a deleted file goes, and the rest stays', () => {
  const { folder, prune } = workspace();
  prune();
  expect(readdirSync(join(folder, 'dist')).sort()).toEqual([
    'generated.js',
    'kept.d.ts',
    'kept.js',
    'kept.js.map',
  ]);
});

test('a build older than its compiler settings goes whole', () => {
  const { folder, prune } = workspace();
  utimesSync(join(folder, 'dist'), 0, 0);
  prune();
  expect(readdirSync(folder)).not.toContain('dist');
});
