import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { describeOptions, type Factory, type OptionSet } from '@millrace/core';
import { ROOT } from './pages.js';

const MARKED = /(<!-- options: (\S+) (\S+) -->\n).*?(<!-- \/options -->)/gs;

/** The option set that a package exports under `name`, alone or as part of a factory. */
async function findOptions(folder: string, name: string): Promise<OptionSet> {
  const directory = join(ROOT, 'packages', folder);
  const { exports } = JSON.parse(readFileSync(join(directory, 'package.json'), 'utf8')) as {
    exports: Record<string, string | { default: string }>;
  };
  for (const entry of Object.values(exports)) {
    if (typeof entry === 'string') continue;
    const found = (await import(pathToFileURL(join(directory, entry.default)).href))[name] as
      | Factory
      | OptionSet
      | undefined;
    if (found) return typeof found.kind === 'string' ? (found as Factory).options : (found as OptionSet);
  }
  throw new Error(`@millrace/${folder} has no export '${name}'.`);
}

function markdownTable(set: OptionSet): string {
  const code = (text: string): string => `\`${text}\``;
  const rows = describeOptions(set).map(({ key, type, fallback, text }) =>
    [code(key), type, fallback, text].map((cell) => cell.replaceAll('|', '\\|')),
  );
  const lines = [['Key', 'Type', 'Default', 'Effect'], ['---', '---', '---', '---'], ...rows];
  return lines.map((cells) => `| ${cells.join(' | ')} |\n`).join('');
}

/** The page, with each marked option table written afresh from its declaration. */
export async function withOptionTables(page: string): Promise<string> {
  const tables = await Promise.all(
    [...page.matchAll(MARKED)].map(async ([, , folder = '', name = '']) =>
      markdownTable(await findOptions(folder, name)),
    ),
  );
  return page.replace(
    MARKED,
    (_all, open: string, _folder, _name, close: string) => `${open}${tables.shift()}${close}`,
  );
}
