// Removes built files whose source is gone. Neither tsc nor turbo's cache deletes anything.
import { existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';

const within = (parent) => readdirSync(parent).map((name) => join(parent, name));
const builds = [...within('packages'), ...within('tooling'), 'examples'].map((folder) =>
  join(folder, 'dist'),
);

for (const dist of builds.filter((folder) => existsSync(folder))) {
  for (const name of readdirSync(dist, { recursive: true })) {
    if (!name.endsWith('.js.map')) continue;
    const map = join(dist, name);
    const [source] = JSON.parse(readFileSync(map, 'utf8')).sources;
    if (existsSync(join(dirname(map), source))) continue;
    for (const ending of ['.js', '.d.ts', '.js.map'])
      rmSync(map.replace(/\.js\.map$/, ending), { force: true });
  }
}
