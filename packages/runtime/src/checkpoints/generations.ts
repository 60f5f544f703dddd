import { isMillraceError, type Source, type Subtask, ValidationError } from '@millrace/core';
import { joinLocation, normalizeLocation } from '../stores/open.js';
import type { CheckpointStore, StoreOpener } from '../stores/store.js';
import {
  CHECKPOINTS,
  CONTROL,
  GENERATION_NAME,
  generationFile,
  IN_GENERATION,
  numbered,
  OWNER_NAME,
  subtaskFolder,
} from './layout.js';
import { type MatchTarget, matchState, mergeSources } from './matching.js';
import { currentGeneration, type Generation, latestOfAll } from './reading.js';
import { copyStateFiles, NO_CHECKPOINT, type OpenSnapshot, withSnapshotAt } from './savepoints.js';
import { emptySnapshot, encodeSnapshot, type Origin, type Snapshot } from './snapshot.js';

/** A process that is about to take a subtask. */
export interface Joiner extends MatchTarget {
  readonly store: CheckpointStore;
  readonly subtask: Subtask;
  readonly sources: ReadonlyMap<string, Source<unknown>>;
  readonly restoreFrom: string | undefined;
  readonly openStore: StoreOpener | undefined;
}

function startFrom(snapshot: Snapshot, place: string, origin: Origin | undefined, joiner: Joiner): Snapshot {
  const { count } = joiner.subtask;
  const matched = matchState(snapshot, place, joiner);
  const sources = mergeSources(matched, count, joiner.sources);
  return { ...matched, kind: 'generation', subtasks: count, origin, sources };
}

/** The start of a generation that follows a savepoint, or undefined when the current one already does. */
async function startFromSavepoint(
  path: string,
  current: Generation | undefined,
  joiner: Joiner,
): Promise<Snapshot | undefined> {
  const restored = current?.start.origin;
  const restore = async ({ snapshot, wholeJob, ...opened }: OpenSnapshot): Promise<Snapshot | undefined> => {
    const { id, createdAt } = snapshot;
    if (restored?.id === id && restored.createdAt === createdAt) return undefined;
    if (!wholeJob) {
      throw new ValidationError(
        'PARTIAL_CHECKPOINT',
        `'${path}' holds one of ${snapshot.subtasks} subtasks. Name a savepoint, or the whole checkpoint location.`,
      );
    }
    const start = startFrom(snapshot, path, { path, id, createdAt }, joiner);
    const folder = subtaskFolder((current?.number ?? 0) + 1, 0);
    await copyStateFiles({ ...opened, snapshot: start }, opened.store, joiner.store, folder);
    return start;
  };
  try {
    return await withSnapshotAt(path, joiner.openStore, restore);
  } catch (error) {
    // A savepoint may be deleted once it has been restored.
    if (restored?.path === path && isMillraceError(error) && error.code === NO_CHECKPOINT) return undefined;
    throw error;
  }
}

/** What a new generation must start from, or undefined when the process can join the current one. */
async function nextStart(current: Generation | undefined, joiner: Joiner): Promise<Snapshot | undefined> {
  const { store, subtask, restoreFrom, logger } = joiner;
  if (restoreFrom !== undefined) {
    const path = normalizeLocation(restoreFrom);
    const start = await startFromSavepoint(path, current, joiner);
    if (start) return start;
    logger.warn(
      `'${path}' was already restored into '${store.location}', so the job resumes from there. To go back to it, use an empty checkpoint location.`,
    );
  }
  if (!current) return emptySnapshot(subtask);
  if (current.start.subtasks === subtask.count) return undefined;
  const { snapshot, path } = await latestOfAll(store, current);
  return startFrom(snapshot, joinLocation(store.location, path), current.start.origin, joiner);
}

/** Deletes every file of the generations before this one. */
export async function deleteGenerationsBefore(store: CheckpointStore, generation: number): Promise<void> {
  const patterns = [
    [CHECKPOINTS, IN_GENERATION],
    [CONTROL, OWNER_NAME],
    [CONTROL, GENERATION_NAME],
  ] as const;
  for (const [folder, pattern] of patterns) {
    for (const { name, numbers } of numbered(await store.list(folder), pattern).reverse()) {
      if (numbers[0] < generation) await store.delete(`${folder}/${name}`);
    }
  }
}

/**
 * Finds or starts the generation that suits this process. Starting one is a single atomic write,
 * so subtasks that start together agree on one state, and it fences all processes of the last.
 */
export async function joinGeneration(joiner: Joiner): Promise<Generation> {
  const { store } = joiner;
  for (;;) {
    const current = await currentGeneration(store);
    const start = await nextStart(current, joiner);
    if (!start) return current as Generation;
    const number = (current?.number ?? 0) + 1;
    if (await store.create(generationFile(number), encodeSnapshot(start))) {
      // The last one stays: another subtask may be reading it, and it is the way back from a wrong restore.
      if (number > 2) await deleteGenerationsBefore(store, number - 1);
      return { number, start };
    }
  }
}
