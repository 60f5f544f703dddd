import type { Value } from '@millrace/core';
import type { KeyedState, TimedState } from '../graph/operator.js';
import type { Entry } from './entry.js';
import type { Table } from './table.js';

/** The time of day, read once for each batch. */
export interface Clock {
  readonly now: number;
}

// State without times is kept under this one.
const NO_TIME = 0;
const LEAST_EXPIRY_CHECKS = 5000;

export class KeyedView<V extends Value> implements KeyedState<V> {
  readonly #table: Table;
  readonly #clock: Clock;
  readonly #ttlMs: number;
  #cursor: Iterator<Entry> | undefined;
  #sizeAtLastExpiry: number;

  constructor(table: Table, clock: Clock, ttlMs: number) {
    this.#table = table;
    this.#clock = clock;
    this.#ttlMs = ttlMs;
    this.#sizeAtLastExpiry = table.size;
  }

  get(key: Value): V | undefined {
    const entry = this.#table.get(NO_TIME, key);
    return entry && !this.#hasExpired(entry) ? (entry.value as V) : undefined;
  }

  set(key: Value, value: V): void {
    this.#table.set(NO_TIME, key, value, this.#clock.now);
  }

  delete(key: Value): void {
    this.#table.delete(NO_TIME, key);
  }

  /** Looks at the next few keys, faster than new ones come, and frees those that have expired. */
  expire(): void {
    const added = Math.max(0, this.#table.size - this.#sizeAtLastExpiry);
    this.#cursor ??= this.#table.entries();
    for (let left = LEAST_EXPIRY_CHECKS + 2 * added; this.#cursor && left > 0; left--) {
      const { done, value: entry } = this.#cursor.next();
      if (done) this.#cursor = undefined;
      else if (this.#hasExpired(entry)) this.delete(entry.key);
    }
    this.#sizeAtLastExpiry = this.#table.size;
  }

  #hasExpired(entry: Entry): boolean {
    return this.#clock.now - entry.writtenAt >= this.#ttlMs;
  }
}

export class TimedView<V extends Value> implements TimedState<V> {
  readonly #table: Table;

  constructor(table: Table) {
    this.#table = table;
  }

  get(time: number, key: Value): V | undefined {
    return this.#table.get(time, key)?.value as V | undefined;
  }

  set(time: number, key: Value, value: V): void {
    this.#table.set(time, key, value, 0);
  }

  delete(time: number, key: Value): void {
    this.#table.delete(time, key);
  }

  nextTime(after?: number): number | undefined {
    return this.#table.nextTime(after);
  }

  *entries(time: number): Generator<[key: Value, value: V]> {
    for (const { key, value } of this.#table.entriesAt(time)) yield [key, value as V];
  }
}
