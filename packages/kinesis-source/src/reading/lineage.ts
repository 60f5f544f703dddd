import type { StreamProgress } from '../state/progress.js';
import type { Shard } from './contracts.js';

/** Knows which of a subtask's shards may start: those whose parents have all been read to their end. */
export class Lineage {
  readonly #progress: StreamProgress;
  readonly #owns: (shard: Shard) => boolean;
  readonly #awaits: (parent: Shard) => boolean;
  readonly #waiting = new Map<string, Shard>();
  #listed = new Map<string, Shard>();

  /** A parent that `awaits` refuses counts as finished. */
  constructor(progress: StreamProgress, owns: (shard: Shard) => boolean, awaits: (parent: Shard) => boolean) {
    this.#progress = progress;
    this.#owns = owns;
    this.#awaits = awaits;
  }

  get waitingIds(): string[] {
    return [...this.#waiting.keys()];
  }

  isListed(shardId: string): boolean {
    return this.#listed.has(shardId);
  }

  /**
   * Takes a whole listing. Each new shard of this subtask gets a position: its saved one, or else
   * the first. `notOlderThan` is a time before which no such shard can have had a record.
   * Returns the shards that have expired since the positions were saved.
   */
  update(shards: readonly Shard[], notOlderThan: number | undefined): string[] {
    const listed = new Map(shards.map((shard) => [shard.shardId, shard]));
    const newest = newestId(shards);
    // A listing that lags lacks only the newest shards, which have not expired.
    for (const [id, shard] of this.#listed) if (id > newest) listed.set(id, shard);
    for (const shard of shards) if (!this.isListed(shard.shardId)) this.#admit(shard, notOlderThan);
    for (const id of this.#waiting.keys()) {
      const shard = listed.get(id);
      if (shard) this.#waiting.set(id, shard);
      else this.#waiting.delete(id);
    }
    this.#listed = listed;
    return this.#progress.shardIds.filter((id) => id < newest && !listed.has(id));
  }

  /** The shards that may start now. Each is returned once. */
  takeStartable(): Shard[] {
    const startable = [...this.#waiting.values()].filter(
      (shard) => this.#unfinishedParents(shard).length === 0,
    );
    for (const { shardId } of startable) this.#waiting.delete(shardId);
    return startable;
  }

  /** The unfinished parents that other subtasks read. */
  awaitedFromPeers(): string[] {
    return [...this.#waiting.values()]
      .flatMap((shard) => this.#unfinishedParents(shard))
      .filter((parent) => !this.#owns(parent))
      .map((parent) => parent.shardId);
  }

  #admit(shard: Shard, notOlderThan: number | undefined): void {
    const { shardId } = shard;
    const saved = this.#progress.get(shardId);
    if (saved === 'ENDED') return;
    if (!this.#owns(shard)) {
      this.#progress.delete(shardId);
      return;
    }
    const { start } = this.#progress;
    const first =
      start && shardId <= start.lastShardId
        ? { timestamp: start.timestamp }
        : { ...(notOlderThan !== undefined && { readUpTo: notOlderThan }) };
    this.#progress.set(shardId, saved ?? first);
    this.#waiting.set(shardId, shard);
  }

  /** A parent that is not listed has expired, and so counts as finished. */
  #unfinishedParents({ parentIds }: Shard): Shard[] {
    return parentIds
      .flatMap((id) => this.#listed.get(id) ?? [])
      .filter((parent) => this.#progress.get(parent.shardId) !== 'ENDED' && this.#awaits(parent));
  }
}

/** Shard ids sort in the order in which the shards were made. */
export function newestId(shards: readonly Shard[]): string {
  return (
    shards
      .map(({ shardId }) => shardId)
      .sort()
      .at(-1) ?? ''
  );
}
