import { mkdir, mkdtemp, readdir, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Logger } from '@millrace/core';
import type { Claim } from '../checkpoints/claim.js';
import { type Snapshot, sha256 } from '../checkpoints/snapshot.js';
import type { JobSettings } from '../job/options.js';
import { StateBackend } from './backend.js';
import { Disk } from './disk.js';
import { StateFiles } from './state-files.js';

const SCRATCH = 'scratch-';

export interface OpenState {
  readonly backend: StateBackend;
  readonly files: StateFiles;
  close(): Promise<void>;
}

/** Makes this run's own folder, and deletes those that killed processes left beside it. */
async function makeScratch(home: string): Promise<string> {
  await mkdir(home, { recursive: true, mode: 0o700 });
  for (const name of await readdir(home)) {
    if (name.startsWith(SCRATCH)) await rm(join(home, name), { recursive: true, force: true });
  }
  return mkdtemp(join(home, SCRATCH));
}

/** The folder on this machine that belongs to one subtask of one checkpoint location. */
function homeOf(settings: JobSettings, { store, subtask }: Claim): string {
  if (settings.checkpointDir === undefined) return join(store.location, 'local');
  const name = `millrace-${sha256(store.location).slice(0, 16)}-${subtask.index}`;
  return join(settings.localDir ?? tmpdir(), name);
}

/** Sets up the backend that the settings name. It is empty until its `restore` is called. */
export async function openState(
  settings: JobSettings,
  claim: Claim,
  saved: Snapshot,
  logger: Logger,
): Promise<OpenState> {
  const home = homeOf(settings, claim);
  const scratch = settings.stateBackend === 'rocksdb' ? await makeScratch(home) : undefined;
  const disk = scratch === undefined ? undefined : await Disk.open(join(scratch, 'state.mdb'));
  const files = new StateFiles({
    store: claim.store,
    folder: claim.folder,
    waitingDir: scratch,
    copiesDir:
      settings.localRecovery && settings.checkpointDir !== undefined ? join(home, 'copies') : undefined,
    logger,
  });
  return {
    backend: new StateBackend(settings, files, disk, saved),
    files,
    async close(): Promise<void> {
      await disk?.close();
      if (scratch !== undefined) await rm(scratch, { recursive: true, force: true });
    },
  };
}
