import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { inject } from 'vitest';
import { run, temporaryFolder } from '../../src/run.js';
import { tarballName } from '../../src/tarballs.js';

export const tarball = (folder) => join(inject('tarballs'), tarballName(`@millrace/${folder}`));

/** An empty project outside the checkout. */
export function application() {
  const folder = temporaryFolder();
  const cwd = folder.path;
  const write = (name, content) => writeFileSync(join(cwd, name), content);
  // pnpm's launchers set NODE_PATH, through which `require` would find what the checkout has installed.
  const exec = (program, args, env) => run(program, args, { cwd, env: { NODE_PATH: '', ...env } });
  const npm = (...args) => exec('npm', [...args, '--prefer-offline', '--no-audit']);
  write('package.json', '{ "private": true }');
  return {
    ...folder,
    write,
    exec,
    npm,
    install: (...folders) => npm('install', ...folders.map(tarball)),
    millrace: (args, env) => exec(join(cwd, 'node_modules/.bin/millrace'), args, env),
    /** The name of every package in node_modules, at any depth. */
    installed() {
      const { packages } = JSON.parse(readFileSync(join(cwd, 'package-lock.json'), 'utf8'));
      const paths = Object.keys(packages).filter((path) => path && existsSync(join(cwd, path)));
      return paths.map((path) => path.split('node_modules/').at(-1)).sort();
    },
  };
}
