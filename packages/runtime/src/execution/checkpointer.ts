import { isValidationError, type Logger, MillraceError, messageOf } from '@millrace/core';
import { type Claim, FencedError } from '../checkpoints/claim.js';
import { latestOfAll } from '../checkpoints/reading.js';
import { writeSavepoint } from '../checkpoints/savepoints.js';
import { encodeSnapshot, type Snapshot, stateFileBytes } from '../checkpoints/snapshot.js';
import type { CompletedCheckpoint } from '../job/job.js';
import type { JobSettings } from '../job/options.js';
import type { OpenState } from '../state/open.js';
import { withStore } from '../stores/open.js';
import type { StoreOpener } from '../stores/store.js';
import type { Dataflow } from './dataflow.js';
import { abortable, Queue } from './gate.js';

export interface CheckpointerOptions {
  readonly settings: JobSettings;
  readonly claim: Claim;
  readonly state: OpenState;
  readonly dataflow: Dataflow;
  readonly logger: Logger;
  readonly openStore: StoreOpener | undefined;
  /** Aborts when the run ends. */
  readonly signal: AbortSignal;
  onCompleted(checkpoint: CompletedCheckpoint): void;
  onFailed(): void;
  fail(error: unknown): void;
}

/** `start` and `last` must succeed; the failure of a `routine` one may be tolerated. */
type Occasion = 'start' | 'routine' | 'last';

/** Takes the checkpoints and savepoints of one run, one at a time. */
export class Checkpointer {
  /** The checkpoint that the run ended on, once it is complete. */
  last: Snapshot | undefined;
  readonly #options: CheckpointerOptions;
  readonly #queue = new Queue();
  #timer: NodeJS.Timeout | undefined;
  #lastStart = performance.now();
  #lastEnd = -Infinity;
  #requested = false;
  #ending = false;
  #failuresInARow = 0;

  constructor(options: CheckpointerOptions) {
    this.#options = options;
    options.signal.addEventListener('abort', () => clearTimeout(this.#timer));
    this.#schedule();
  }

  /** Asks for the next checkpoint as soon as the minimum pause allows. */
  request(): void {
    this.#requested = true;
    this.#schedule();
  }

  /** Takes a checkpoint, then with `savepointDir` a savepoint of it, whose path it returns. */
  async take(occasion: Occasion, savepointDir?: string): Promise<string | undefined> {
    const { claim, openStore, signal, logger } = this.#options;
    if (this.#ending) throw new MillraceError('JOB_NOT_RUNNING', 'The job is ending.');
    this.#ending = occasion === 'last';
    clearTimeout(this.#timer);
    try {
      return await this.#queue.run(async () => {
        signal.throwIfAborted();
        await this.#checkpoint(occasion);
        if (savepointDir === undefined) return undefined;
        const writing = withStore(savepointDir, openStore, async (target) =>
          writeSavepoint(await latestOfAll(claim.store, claim.generation), claim.store, target),
        );
        const path = await abortable(writing, signal);
        logger.info(`Took the savepoint ${path}`);
        return path;
      });
    } finally {
      this.#schedule();
    }
  }

  #schedule(): void {
    const { settings, signal } = this.#options;
    clearTimeout(this.#timer);
    if (this.#ending || signal.aborted || this.#queue.length > 0) return;
    if (!this.#requested && settings.checkpointIntervalMs === 0) return;
    const wanted = this.#requested ? 0 : this.#lastStart + settings.checkpointIntervalMs;
    const delay = Math.max(wanted, this.#lastEnd + settings.minPauseMs) - performance.now();
    // A failure has been reported by the time that `take` rejects.
    this.#timer = setTimeout(() => this.take('routine').catch(() => {}), Math.max(0, delay));
  }

  async #checkpoint(occasion: Occasion): Promise<void> {
    const { settings, claim, signal } = this.#options;
    const id = claim.nextId();
    const limit = new AbortController();
    const onAbort = (): void => limit.abort(signal.reason);
    signal.addEventListener('abort', onAbort);
    const timeout = setTimeout(() => {
      limit.abort(new Error(`it took longer than ${settings.checkpointTimeoutMs} ms.`));
    }, settings.checkpointTimeoutMs);
    this.#requested = false;
    this.#lastStart = performance.now();
    try {
      await abortable(this.#write(id, occasion === 'last', limit.signal), limit.signal);
      this.#failuresInARow = 0;
    } catch (cause) {
      signal.throwIfAborted();
      throw this.#report(id, cause, occasion === 'routine');
    } finally {
      clearTimeout(timeout);
      signal.removeEventListener('abort', onAbort);
      this.#lastEnd = performance.now();
    }
  }

  async #write(id: number, last: boolean, signal: AbortSignal): Promise<void> {
    const { settings, claim, state, dataflow, logger, onCompleted } = this.#options;
    await claim.check();
    signal.throwIfAborted();
    await state.backend.compact(signal);
    const { contents, flushed } = await dataflow.cut(last, signal);
    const { subtasks } = claim.generation.start;
    const snapshot: Snapshot = { kind: 'checkpoint', id, createdAt: Date.now(), subtasks, ...contents };
    const encoded = encodeSnapshot(snapshot);
    const uploaded = await state.files.upload(snapshot.log.files, signal);
    await flushed;
    signal.throwIfAborted();
    await claim.commit(id, encoded);
    signal.throwIfAborted();
    if (last) this.last = snapshot;

    const durationMs = Math.round(performance.now() - this.#lastStart);
    const bytes = encoded.length + uploaded;
    try {
      await claim.retain(settings.retainedCheckpoints, snapshot, signal);
      await state.files.keepCopiesOf(snapshot.log.files);
    } catch (error) {
      if (error instanceof FencedError || signal.aborted) throw error;
      logger.warn(`Older checkpoints are left for the next one to delete: ${messageOf(error)}`);
    }
    logger.debug('Completed a checkpoint', { id, durationMs, bytes });
    const fullBytes = encoded.length + stateFileBytes(snapshot.log);
    onCompleted({ id, completedAt: Date.now(), durationMs, bytes, fullBytes });
  }

  /** Fails the run, unless this failure can be tolerated. Returns the error for whoever asked. */
  #report(id: number, cause: unknown, routine: boolean): unknown {
    const { settings, logger, onFailed, fail } = this.#options;
    onFailed();
    if (cause instanceof FencedError || isValidationError(cause)) {
      fail(cause);
      return cause;
    }
    const error = new MillraceError('CHECKPOINT_FAILED', `Checkpoint ${id} failed: ${messageOf(cause)}`, {
      cause,
    });
    if (routine && ++this.#failuresInARow <= settings.tolerableFailedCheckpoints) logger.warn(error.message);
    else fail(error);
    return error;
  }
}
