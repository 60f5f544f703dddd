import { execFile } from 'node:child_process';
import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';
import type { Run } from '../../harness/scenario.js';

const beside = (path: string): string => fileURLToPath(new URL(path, import.meta.url));

/** Bundles a function as docs/lambda.md says to, and runs it in a new process. */
function bundled(name: string): Run {
  return async (task) => {
    const folder = await mkdtemp(join(tmpdir(), 'millrace-bench-'));
    const outfile = join(folder, 'index.cjs');
    try {
      await build({
        entryPoints: [beside(`functions/${name}.js`)],
        outfile,
        bundle: true,
        minify: true,
        keepNames: true,
        platform: 'node',
        mainFields: ['module', 'main'],
      });
      const args = [beside('runtime.js'), JSON.stringify(task), outfile];
      const { stdout } = await promisify(execFile)(process.execPath, args);
      const code = await readFile(outfile);
      const sizes = { 'bundle KB': code.length / 1000, 'gzipped KB': gzipSync(code).length / 1000 };
      return { figures: { ...JSON.parse(stdout), ...sizes } };
    } finally {
      await rm(folder, { recursive: true });
    }
  };
}

export const sql = bundled('sql');
export const typed = bundled('typed');
export const empty = bundled('empty');
