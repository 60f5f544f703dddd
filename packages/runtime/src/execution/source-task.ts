import type { Batch, Counter, Json, Peers, Source, TaskContext } from '@millrace/core';
import type { SavedSource } from '../checkpoints/snapshot.js';
import type { SourceNode } from '../graph/graph.js';
import { Outlet } from './outlet.js';

export interface SourceHost {
  readonly untilCaughtUp: boolean;
  /** The source may go on in a later run, so its end is not the end of the input. */
  readonly resumesLater: boolean;
  /** Runs work in its turn, and resolves once more may be fetched. */
  step(work: () => Promise<void>): Promise<void>;
  /** Checkpoints now. `start` is the source's state, if it has given no record yet. */
  saveStart(source: string, start: Json | undefined): Promise<void>;
  peers(source: string): Peers | undefined;
}

/** Reads one source into the job. */
export class SourceTask {
  readonly name: string;
  readonly outlet = new Outlet();
  readonly #source: Source<unknown>;
  readonly #bounded: boolean;
  readonly #restored: Json | undefined;
  readonly #rows: Counter;
  readonly #stop = new AbortController();
  /** Until it has yielded or ended, a source may not have taken in the state that it was given. */
  #begun = false;

  constructor(
    { name, bounded }: SourceNode,
    source: Source<unknown>,
    task: TaskContext,
    restored: Json | undefined,
  ) {
    this.name = name;
    this.#source = source;
    this.#bounded = bounded ?? source.bounded ?? false;
    this.#restored = restored;
    this.#rows = task.metrics.counter('rowsIn');
  }

  get stopped(): boolean {
    return this.#stop.signal.aborted;
  }

  /** Resolves once the source has ended, or has stopped as it was told to. */
  async run(host: SourceHost): Promise<void> {
    if (this.stopped) return;
    const batches = this.#source.read({
      signal: this.#stop.signal,
      state: this.#restored,
      untilCaughtUp: host.untilCaughtUp,
      peers: host.peers(this.name),
    });
    for await (const batch of batches) {
      const first = !this.#begun;
      this.#begun = true;
      await host.step(() => this.#deliver(batch));
      if (first && !this.#bounded && !this.stopped) await this.#saveStart(batch, host);
      if (this.stopped) return;
    }
    if (this.stopped) return;
    this.#begun = true;
    if (this.#bounded || !host.resumesLater) await host.step(() => this.outlet.end());
  }

  stop(): void {
    // Each call of `abort` builds an error, even once the signal has fired.
    if (!this.stopped) this.#stop.abort();
  }

  snapshot(): SavedSource | undefined {
    const state = this.#begun ? this.#copyOfState() : this.#restored;
    return state === undefined ? undefined : { name: this.name, states: [state] };
  }

  async #deliver(batch: Batch<unknown>): Promise<void> {
    this.#rows.value += batch.records.length;
    await this.outlet.write(batch);
    await this.outlet.advance(batch.watermark, batch.idle);
  }

  /** A start such as LATEST means another place each time, so it must be saved before it is relied on. */
  async #saveStart(first: Batch<unknown>, host: SourceHost): Promise<void> {
    if (first.records.length === 0) await host.saveStart(this.name, this.#copyOfState());
    else if (this.#restored === undefined) await host.saveStart(this.name, undefined);
  }

  /** A source may hand out the very object that it goes on to change. */
  #copyOfState(): Json {
    return structuredClone(this.#source.snapshot() ?? null);
  }
}
