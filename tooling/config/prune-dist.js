// Removes built files that a fresh build would not make. Neither tsc nor turbo's cache deletes anything.
// Emptying every dist/ would be simpler, but would break whatever runs from it meanwhile.
import { existsSync, readdirSync, readFileSync, rmSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

const BASE_CONFIG = 'tooling/config/tsconfig.base.json';

const within = (parent) => readdirSync(parent).map((name) => join(parent, name));
const changedAt = (path) => (existsSync(path) ? statSync(path).mtimeMs : 0);

function removeOrphans(dist) {
  for (const name of readdirSync(dist, { recursive: true })) {
    if (!name.endsWith('js.map')) continue;
    const map = join(dist, name);
    const [source] = JSON.parse(readFileSync(map, 'utf8')).sources;
    if (existsSync(join(dirname(map), source))) continue;
    const script = map.slice(0, -'.map'.length);
    const types = script.replace(/\.([cm]?)js$/, '.d.$1ts');
    for (const path of [script, types, map]) rmSync(path, { force: true });
  }
}

for (const folder of [
  ...within('packages'),
  ...within('tooling'),
  'examples',
  'examples/connector-package/countdown',
]) {
  const dist = join(folder, 'dist');
  if (!existsSync(dist)) continue;
  const configuredAt = Math.max(changedAt(BASE_CONFIG), changedAt(join(folder, 'tsconfig.json')));
  if (configuredAt > changedAt(dist)) rmSync(dist, { recursive: true });
  else removeOrphans(dist);
}
