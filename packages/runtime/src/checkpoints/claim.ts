import { isValidationError, MillraceError, type Subtask } from '@millrace/core';
import { joinLocation } from '../stores/open.js';
import type { CheckpointStore } from '../stores/store.js';
import { type Joiner, joinGeneration } from './generations.js';
import {
  CHECKPOINT_NAME,
  CONTROL,
  checkpointName,
  GENERATION_NAME,
  highest,
  numbered,
  OWNER_NAME,
  ownerFile,
  subtaskFolder,
} from './layout.js';
import { matchState } from './matching.js';
import { type Generation, latestOf } from './reading.js';
import { type FoundSnapshot, readSnapshot, type Snapshot } from './snapshot.js';

/** Another process has taken over. Restarting would only take the subtask back from it. */
export class FencedError extends MillraceError {
  constructor(message: string) {
    super('FENCED', message);
  }
}

/** The epochs of the processes that have taken a subtask, highest first. */
function epochsIn(control: readonly string[], generation: number, subtask: number): number[] {
  return numbered(control, OWNER_NAME)
    .filter(({ numbers }) => numbers[0] === generation && numbers[1] === subtask)
    .map(({ numbers }) => numbers[2] as number);
}

/**
 * A process's hold on one subtask of a checkpoint location. It lasts until a later process takes a
 * higher epoch, whose checkpoints outrank whatever the earlier one still writes.
 */
export class Claim {
  readonly store: CheckpointStore;
  readonly subtask: Subtask;
  readonly generation: Generation;
  readonly folder: string;
  readonly #epoch: number;
  #lastId = 0;

  private constructor(store: CheckpointStore, subtask: Subtask, generation: Generation, epoch: number) {
    this.store = store;
    this.subtask = subtask;
    this.generation = generation;
    this.folder = subtaskFolder(generation.number, subtask.index);
    this.#epoch = epoch;
  }

  static async take(joiner: Joiner): Promise<Claim> {
    const { store, subtask } = joiner;
    const generation = await joinGeneration(joiner);
    // A job that cannot use the state must not stop the one that can.
    const { snapshot, path, folder } = await latestOf(store, generation, subtask.index);
    matchState(snapshot, joinLocation(store.location, path), joiner, true);

    const fileOf = (epoch: number): string => ownerFile(generation.number, subtask.index, epoch);
    const earlier = epochsIn(await store.list(CONTROL), generation.number, subtask.index);
    if (earlier.length > 0 && snapshot.kind === 'generation') {
      joiner.logger.warn(
        `An earlier process ran in '${store.location}', but '${folder}' has no checkpoint: it ended before its first, or they were deleted. This one starts where that one did.`,
      );
    }
    let epoch = Math.max(highest(await store.list(folder), CHECKPOINT_NAME), ...earlier) + 1;
    const note = Buffer.from(`${JSON.stringify({ pid: process.pid, since: new Date() })}\n`);
    while (!(await store.create(fileOf(epoch), note))) epoch++;
    for (const old of earlier) await store.delete(fileOf(old));
    return new Claim(store, subtask, generation, epoch);
  }

  /** Throws once another process has taken over, or the location is gone. Returns the control files' names. */
  async check(): Promise<string[]> {
    const { store, subtask, generation } = this;
    const control = await store.list(CONTROL).catch((cause) => {
      // The location was sound when it was claimed, so it may be again.
      throw isValidationError(cause) ? new MillraceError('STORE_FAILED', cause.message, { cause }) : cause;
    });
    const newest = highest(control, GENERATION_NAME);
    if (newest < generation.number) {
      throw new MillraceError(
        'STORE_FAILED',
        `The job's checkpoints are gone from '${store.location}'. Was it deleted or unmounted?`,
      );
    }
    if (newest > generation.number) {
      throw new FencedError(
        `This process is fenced: another has started in '${store.location}' from a savepoint, or with a number of subtasks other than ${subtask.count}.`,
      );
    }
    if (epochsIn(control, generation.number, subtask.index).some((epoch) => epoch > this.#epoch)) {
      throw new FencedError(
        `This process is fenced: another has taken subtask ${subtask.index}/${subtask.count} in '${store.location}'.`,
      );
    }
    return control;
  }

  async latest(): Promise<FoundSnapshot> {
    const found = await latestOf(this.store, this.generation, this.subtask.index);
    this.#lastId = Math.max(this.#lastId, found.snapshot.id);
    return found;
  }

  /** No id is given twice, because a checkpoint that was given up on may still arrive. */
  nextId(): number {
    return ++this.#lastId;
  }

  /** Makes a checkpoint the latest. Its state files must be in place. */
  async commit(id: number, encoded: Uint8Array): Promise<void> {
    await this.store.put(`${this.folder}/${checkpointName(this.#epoch, id)}`, encoded);
    await this.check();
  }

  /** Deletes all but the newest checkpoints and the files that they need. */
  async retain(count: number, newest: Snapshot, signal: AbortSignal): Promise<void> {
    const { store, folder } = this;
    const names = await store.list(folder);
    // Checked after the listing, so that no file of a later process can be in it.
    await this.check();
    const checkpoints = numbered(names, CHECKPOINT_NAME).map(({ name }) => name);
    const kept = new Set(checkpoints.slice(0, count));
    const older = await Promise.all(
      checkpoints.slice(1, count).map((name) => readSnapshot(store, `${folder}/${name}`)),
    );
    for (const snapshot of [newest, ...older]) {
      for (const { name } of snapshot?.log.files ?? []) kept.add(name);
    }
    signal.throwIfAborted();
    // Checkpoints sort before state files, so none is left without its files.
    for (const name of names.sort()) {
      if (!kept.has(name)) await store.delete(`${folder}/${name}`);
    }
  }
}
