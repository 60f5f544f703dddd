// The root's `prepack` and `prepare` scripts: from a bare clone to the all-in-one distribution in dist/.
// It is plain JavaScript because it runs before anything is installed or built.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { basename } from 'node:path';

const { env } = process;
const caller = basename(env.npm_execpath ?? '');

// Settings that say where packages come from. The others, such as --global or --dry-run, belong to the outer call.
const INHERITED_SETTING =
  /registry|proxy|cafile|strict.ssl|cache|store.dir|offline|(user|global)config|\/\//i;

/** `prepare` runs on many occasions, but it is the only script that npm runs when it installs a git URL. */
function isNeeded() {
  if (env.npm_lifecycle_event !== 'prepare') return true;
  const afterPrepack = env.npm_command === 'pack' || env.npm_command === 'publish';
  // For a git URL, npm first runs `npm install` in its clone, with this variable, and then `prepare` again.
  const willRunAgain = env._PACOTE_NO_PREPARE_ && env.INIT_CWD === process.cwd();
  return caller.startsWith('npm') && !afterPrepack && !willRunAgain;
}

if (isNeeded()) {
  const { packageManager } = JSON.parse(readFileSync('package.json', 'utf8'));
  const packages = '--filter=@millrace/*... --filter=@millrace-tooling/release';
  const steps = [
    `pnpm install --frozen-lockfile --prod=false --ignore-scripts --filter=millrace ${packages}`,
    `pnpm build ${packages}`,
    'node tooling/release/dist/main.js assemble',
  ].join(' && ');
  const command = caller.startsWith('pnpm')
    ? steps
    : `npm exec --yes --package=${packageManager} -c "${steps}"`;
  const inherited = Object.entries(env).filter(
    ([name]) => !/^npm_config_/i.test(name) || INHERITED_SETTING.test(name),
  );
  const { status } = spawnSync(command, {
    shell: true,
    env: { ...Object.fromEntries(inherited), CI: 'true' },
    // Standard output is left to `npm pack`, whose callers read the tarball's name from it.
    stdio: ['ignore', process.stderr, process.stderr],
  });
  process.exitCode = status ?? 1;
}
