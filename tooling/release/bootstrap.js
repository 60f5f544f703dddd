// The root's `prepack` and `prepare` scripts: from a bare clone to the all-in-one distribution in dist/.
// It is plain JavaScript because it runs before anything is installed or built.
import { execSync, spawnSync } from 'node:child_process';
import { existsSync, readFileSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';

const { env } = process;
const caller = basename(env.npm_execpath ?? '');

// Settings that say where packages come from. The others, such as --global or --dry-run, belong to the outer call.
const INHERITED_SETTING =
  /registry|proxy|cafile|strict.ssl|cache|store.dir|offline|(user|global)config|\/\//i;

function shell(command, variables) {
  // Standard output is left to `npm pack`, whose callers read the tarball's name from it.
  const stdio = ['ignore', process.stderr, process.stderr];
  process.exitCode = spawnSync(command, { shell: true, env: variables, stdio }).status ?? 1;
}

function build() {
  const { packageManager } = JSON.parse(readFileSync('package.json', 'utf8'));
  const packages = '--filter=@millrace/*... --filter=@millrace-tooling/release';
  const steps = [
    `pnpm install --frozen-lockfile --prod=false --ignore-scripts --filter=millrace ${packages}`,
    `pnpm build ${packages}`,
    'node tooling/release/dist/main.js assemble',
  ].join(' && ');
  const inherited = Object.entries(env).filter(
    ([name]) => !/^npm_config_/i.test(name) || INHERITED_SETTING.test(name),
  );
  shell(caller.startsWith('pnpm') ? steps : `npm exec --yes --package=${packageManager} -c "${steps}"`, {
    ...Object.fromEntries(inherited),
    CI: 'true',
  });
}

/**
 * npm passes --global on to the install in its temporary clone, which then puts a link to that clone in place of
 * the package being installed. This puts a real folder back, with the dependencies.
 */
function undoGlobalLink() {
  const global = env.npm_config_global === 'true' || env.npm_config_location === 'global';
  if (!global || env.npm_config_install_links === 'true') return;
  const link = join(execSync('npm root', { encoding: 'utf8' }).trim(), 'millrace');
  if (!existsSync(link) || realpathSync(link) !== process.cwd()) return;
  unlinkSync(link);
  shell('npm install --install-links', env);
}

// `prepare` runs on many occasions, and is needed on one: it is all that npm runs when it installs a git URL.
// Even then it runs twice, first as part of an `npm install` in the clone, which has this variable.
const firstOfTwo = env._PACOTE_NO_PREPARE_ && env.INIT_CWD === process.cwd();
const afterPrepack = env.npm_command === 'pack' || env.npm_command === 'publish';

if (env.npm_lifecycle_event !== 'prepare') build();
else if (firstOfTwo) undoGlobalLink();
else if (caller.startsWith('npm') && !afterPrepack) build();
