import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { entryPoints, ROOT, readManifest, readPackages } from '../src/workspace.js';
import { application, tarball } from './support/application.js';

const packages = readPackages();
const specifiers = packages.flatMap(({ manifest }) =>
  entryPoints(manifest).map(({ specifier }) => specifier),
);
const app = application();

beforeAll(() => {
  const nodeTypes = `@types/node@${readManifest(ROOT).devDependencies['@types/node']}`;
  return app.npm('install', nodeTypes, ...packages.map(({ folder }) => tarball(basename(folder))));
});
afterAll(() => app[Symbol.dispose]());

test('every package is installed once, with its licence and README', () => {
  const names = packages.map(({ manifest }) => manifest.name);
  expect(app.installed().filter((name) => name.startsWith('@millrace/'))).toEqual(names.sort());
  const files = names.flatMap((name) => [`${name}/LICENSE`, `${name}/README.md`]);
  expect(files.filter((file) => !existsSync(join(app.path, 'node_modules', file)))).toEqual([]);
});

test('on the oldest Node that we support, require and import give the same exports', async () => {
  app.write(
    'load.cjs',
    `(async () => {
      console.log(process.version);
      for (const specifier of ${JSON.stringify(specifiers)}) {
        const required = require(specifier);
        const imported = Object.entries(await import(specifier));
        if (imported.length > 0 && imported.every(([name, value]) => required[name] === value)) console.log(specifier);
      }
    })();`,
  );
  const printed = await app.exec('npm', [
    'exec',
    '--yes',
    '--package=node@20.19.0',
    '--',
    'node',
    'load.cjs',
  ]);
  expect(printed.trim().split('\n')).toEqual(['v20.19.0', ...specifiers]);
});

test('a strict TypeScript program compiles, as an ES module and as CommonJS', async () => {
  const program = `
    ${specifiers.map((specifier, index) => `export * as entry${index} from '${specifier}';`).join('\n')}
    import { FirehoseSink } from '@millrace/firehose-sink';
    const sink = new FirehoseSink<{ id: string }>({ deliveryStream: 'clicks', serialize: JSON.stringify });
    void sink.write({ id: 'a' });
    // @ts-expect-error The types are real, and not \`any\`.
    void sink.write({ id: 1 });`;
  app.write('main.mts', program);
  app.write('main.cts', program);
  const compilerOptions = {
    module: 'nodenext',
    target: 'es2023',
    types: ['node'],
    strict: true,
    noEmit: true,
  };
  app.write('tsconfig.json', JSON.stringify({ compilerOptions, files: ['main.mts', 'main.cts'] }));
  expect(await app.exec(join(ROOT, 'node_modules/.bin/tsc'), [])).toBe('');
});
