import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { readdir, rename, rm } from 'node:fs/promises';
import { join } from 'node:path';
import type { SavedState } from '../checkpoints/snapshot.js';

// A run that ends on a checkpoint leaves its LMDB file behind, so that the next need not fill a new one.
// The file's name is a digest of that checkpoint's state and of its own bytes: one that is out of date
// or damaged does not match it.

const KEPT = 'kept-';
/** Raise this when `Disk` changes how it lays entries out. */
const DISK_LAYOUT = 1;

async function nameFor(file: string, { operators, log }: SavedState): Promise<string> {
  const tables = operators.flatMap((operator) => operator.tables.map(({ id }) => id)).sort();
  const files = log.files.map(({ sha256 }) => sha256);
  const hash = createHash('sha256').update(JSON.stringify([DISK_LAYOUT, tables, files, log.inline]));
  for await (const chunk of createReadStream(file, { highWaterMark: 2 ** 20 })) hash.update(chunk);
  return KEPT + hash.digest('hex');
}

/** Moves a closed file that holds exactly `saved` into the subtask's folder. */
export async function keepDisk(file: string, home: string, saved: SavedState): Promise<void> {
  await rename(file, join(home, await nameFor(file, saved)));
}

/** Moves the kept file to `file` if it holds `saved`, and says whether it did. Any other is deleted. */
export async function takeKeptDisk(file: string, home: string, saved: SavedState): Promise<boolean> {
  let taken = false;
  for (const name of await readdir(home)) {
    if (!name.startsWith(KEPT)) continue;
    const kept = join(home, name);
    if (!taken && name === (await nameFor(kept, saved))) {
      await rename(kept, file);
      taken = true;
    }
    await rm(kept, { force: true });
  }
  return taken;
}
