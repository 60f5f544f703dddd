import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT: string = fileURLToPath(new URL('../../..', import.meta.url));

/** Every page of the manual, from the root. */
export function manualPages(): string[] {
  const list = (folder: string): string[] =>
    readdirSync(join(ROOT, folder)).map((name) => `${folder}/${name}`);
  const readmes = list('packages').map((folder) => `${folder}/README.md`);
  return [
    'README.md',
    'examples/README.md',
    ...list('docs').filter((page) => page.endsWith('.md')),
    ...readmes,
  ];
}
