import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run } from './run.js';
import { writeManifest } from './workspace.js';

// The last release that runs on Node 20.
const VERDACCIO = 'verdaccio@6.8.0';

const SERVE = `
const { runServer } = require('verdaccio');
runServer(require('node:path').resolve('config.yaml')).then((server) => {
  server.listen(0, '127.0.0.1', () => process.send(server.address().port));
});
process.on('disconnect', () => process.exit());
`;

// It has no uplinks: it holds our packages alone, and can pass nothing on.
const CONFIG = {
  storage: './storage',
  max_body_size: '100mb',
  web: { enable: false },
  log: { type: 'stdout', level: 'error' },
  auth: { htpasswd: { file: './htpasswd' } },
  packages: { '**': { access: '$all', publish: '$all' } },
};

export interface Registry extends AsyncDisposable {
  readonly url: string;
}

/** Installs Verdaccio in `folder`, and serves an empty registry from there on loopback. */
export async function startRegistry(folder: string): Promise<Registry> {
  mkdirSync(folder);
  writeManifest(folder, { private: true });
  writeFileSync(join(folder, 'config.yaml'), JSON.stringify(CONFIG));
  writeFileSync(join(folder, 'serve.cjs'), SERVE);
  await run('npm', ['install', '--prefer-offline', '--ignore-scripts', VERDACCIO], { cwd: folder });

  const child = fork('serve.cjs', { cwd: folder });
  const exited = once(child, 'exit');
  const [port] = await Promise.race([
    once(child, 'message'),
    exited.then(() => Promise.reject(new Error('Verdaccio exited before it was listening.'))),
  ]);
  return {
    url: `http://127.0.0.1:${port}/`,
    [Symbol.asyncDispose]: async () => {
      child.kill();
      await exited;
    },
  };
}
