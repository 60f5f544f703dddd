import type { Value } from '@millrace/core';
import type { SavedLog, SavedState, SavedTable } from '../checkpoints/snapshot.js';
import type { KeyedState, TimedState } from '../graph/operator.js';
import type { JobSettings } from '../job/options.js';
import { Changelog } from './changelog.js';
import { Compaction } from './compaction.js';
import type { Disk } from './disk.js';
import type { Entry } from './entry.js';
import type { StateFiles } from './state-files.js';
import { Table, type TableHost } from './table.js';
import { KeyedView, TimedView } from './views.js';

// The cache over the disk is bounded in entries, and in bytes by the size of those written last.
const CACHE_BYTES = 16 * 1024 * 1024;
const MOST_CACHED = 65_536;
const FIRST_CACHED = 1024;

type StateSettings = Pick<JobSettings, 'stateTtlMs' | 'incremental' | 'inlineThresholdBytes'>;

/** The keyed state of all operators of one run of a job. */
export class StateBackend implements TableHost {
  readonly disk: Disk | undefined;
  now = Date.now();
  readonly #settings: StateSettings;
  readonly #log: Changelog;
  readonly #compaction: Compaction;
  readonly #tables: { readonly operator: string; readonly name: string; readonly table: Table }[];
  readonly #expiring: KeyedView<Value>[] = [];
  readonly #changed = new Set<Entry>();
  #nextTable: number;
  #flushedSinceSnapshot = 0;
  #cached = 0;
  #cacheLimit = FIRST_CACHED;

  constructor(settings: StateSettings, files: StateFiles, disk: Disk | undefined, saved: SavedState) {
    this.disk = disk;
    this.#settings = settings;
    this.#log = new Changelog(files, saved.log);
    this.#compaction = new Compaction(this.#log, this);
    this.#nextTable = saved.nextTable;
    this.#tables = saved.operators.flatMap(({ name: operator, tables }) =>
      tables.map(({ name, id }) => ({ operator, name, table: new Table(id, this) })),
    );
  }

  get keys(): number {
    return this.#tables.reduce((sum, { table }) => sum + table.size, 0);
  }

  get changes(): number {
    return this.#flushedSinceSnapshot + this.#changed.size;
  }

  /** Fills the tables from the changelog. Entries of tables that were dropped are passed over. */
  async restore(signal: AbortSignal): Promise<void> {
    const { disk } = this;
    const tables = new Map(this.#tables.map(({ table }) => [table.id, table]));
    function* wanted(entries: Iterable<Entry>): Generator<Entry> {
      for (const entry of entries) if (tables.has(entry.table)) yield entry;
    }
    for await (const entries of disk?.filled ? [] : this.#log.replay()) {
      signal.throwIfAborted();
      if (disk) disk.write(wanted(entries));
      else for (const entry of entries) tables.get(entry.table)?.replay(entry);
    }
    if (disk) for (const table of tables.values()) table.adopt(disk.sizes(table.id));
    this.#markLogged();
  }

  keyedState<V extends Value>(operator: string, name: string, expires: boolean): KeyedState<V> {
    const ttlMs = (expires && this.#settings.stateTtlMs) || Infinity;
    const view = new KeyedView<V>(this.#table(operator, name), this, ttlMs);
    if (ttlMs < Infinity) this.#expiring.push(view);
    return view;
  }

  timedState<V extends Value>(operator: string, name: string): TimedState<V> {
    return new TimedView(this.#table(operator, name));
  }

  tablesOf(operator: string): SavedTable[] {
    return this.#tables
      .filter((named) => named.operator === operator)
      .map(({ name, table }) => ({ name, id: table.id, keys: table.size }));
  }

  *entries(): Generator<Entry> {
    for (const { table } of this.#tables) yield* table.entries();
  }

  expire(): void {
    for (const view of this.#expiring) view.expire();
  }

  /** The part of a checkpoint's work that need not stop intake. */
  compact(signal: AbortSignal): Promise<void> {
    const { incremental, inlineThresholdBytes } = this.#settings;
    return this.#compaction.step(incremental ? inlineThresholdBytes : Infinity, signal);
  }

  snapshot(): { log: SavedLog; nextTable: number } {
    this.flush();
    this.#flushedSinceSnapshot = 0;
    return { log: this.#log.save(this.#settings.inlineThresholdBytes), nextTable: this.#nextTable };
  }

  track(entry: Entry): void {
    // A key that came and went between two flushes leaves no trace.
    entry.changed = entry.value !== undefined || entry.logged;
    if (entry.changed) this.#changed.add(entry);
    else this.#changed.delete(entry);
  }

  makeRoom(): void {
    if (!this.disk || ++this.#cached <= this.#cacheLimit) return;
    this.flush();
    for (const { table } of this.#tables) table.evict();
    this.#cached = 1;
  }

  flush(): void {
    const count = this.#changed.size;
    if (count === 0) return;
    const bytes = this.disk?.write(this.#changed);
    if (bytes) this.#cacheLimit = Math.min(MOST_CACHED, Math.ceil((CACHE_BYTES * count) / bytes));
    for (const entry of this.#changed) this.#log.append(entry);
    this.#flushedSinceSnapshot += count;
    this.#markLogged();
  }

  #markLogged(): void {
    for (const entry of this.#changed) {
      entry.changed = false;
      entry.logged = entry.value !== undefined;
    }
    this.#changed.clear();
  }

  #table(operator: string, name: string): Table {
    const known = this.#tables.find((named) => named.operator === operator && named.name === name);
    if (known) return known.table;
    const table = new Table(this.#nextTable++, this);
    this.#tables.push({ operator, name, table });
    return table;
  }
}
