import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { withOptionTables } from './option-tables.js';
import { manualPages, ROOT } from './pages.js';

for (const page of manualPages()) {
  const path = join(ROOT, page);
  await writeFile(path, await withOptionTables(await readFile(path, 'utf8')));
}
