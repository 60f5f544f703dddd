import { setImmediate } from 'node:timers/promises';
import type { Changelog, Mark } from './changelog.js';
import type { Entry } from './entry.js';

// A sweep starts when the changelog has this many entries for each key.
const START_RATIO = 2;
// Past this ratio it runs to its end at once. A job gets there only by restarting in mid-sweep.
const OVERDUE_RATIO = 4;
const REWRITES_PER_CHANGE = 2;
const LEAST_REWRITES = 4096;
const REWRITES_PER_TURN = 4096;

export interface CompactedState {
  readonly keys: number;
  /** How many keys have changed since the last checkpoint. */
  readonly changes: number;
  entries(): Iterator<Entry>;
}

/**
 * Keeps the changelog short. A sweep appends every key again, after which all that came before it
 * can go. Each checkpoint moves the sweep on by a multiple of the keys that it changed, so that no
 * checkpoint pays for the keys that are merely held.
 */
export class Compaction {
  readonly #log: Changelog;
  readonly #state: CompactedState;
  #sweep: { readonly start: Mark; readonly entries: Iterator<Entry> } | undefined;

  constructor(log: Changelog, state: CompactedState) {
    this.#log = log;
    this.#state = state;
  }

  /** Does one checkpoint's share, while records keep flowing. State below `wholeBelow` bytes is rewritten whole. */
  async step(wholeBelow: number, signal: AbortSignal): Promise<void> {
    const { keys, changes } = this.#state;
    const { entries, bytes, fileCount } = this.#log;
    if (entries === 0) return;
    const small = keys * (bytes / entries) < wholeBelow;
    if (small && (changes > 0 || entries > keys || fileCount > 0)) {
      this.#sweep = undefined;
      await this.#advance(Infinity, signal);
    } else if (entries > keys * OVERDUE_RATIO) {
      await this.#advance(Infinity, signal);
    } else if (this.#sweep || entries > keys * START_RATIO) {
      await this.#advance(Math.max(LEAST_REWRITES, changes * REWRITES_PER_CHANGE), signal);
    }
  }

  async #advance(budget: number, signal: AbortSignal): Promise<void> {
    const sweep = this.#sweep ?? { start: this.#log.mark(), entries: this.#state.entries() };
    // A step that throws may have passed over a key, so its sweep must not be taken up again.
    this.#sweep = undefined;
    for (let visited = 1; visited <= budget; visited++) {
      const { done, value: entry } = sweep.entries.next();
      if (done) return this.#log.dropBefore(sweep.start);
      // A changed entry is appended by the next snapshot in any case.
      if (!entry.changed) this.#log.append(entry);
      if (visited % REWRITES_PER_TURN === 0) {
        await setImmediate();
        signal.throwIfAborted();
      }
    }
    this.#sweep = sweep;
  }
}
