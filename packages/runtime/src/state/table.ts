import { MillraceError, type Value } from '@millrace/core';
import type { Disk } from './disk.js';
import { Entry } from './entry.js';
import { type Identity, identityOf } from './identity.js';
import { notAValue } from './value-codec.js';

/** What the tables of a job share. */
export interface TableHost {
  readonly disk: Disk | undefined;
  /** Notes that an entry was set or deleted. */
  track(entry: Entry): void;
  /** Called before an entry joins the heap. With a disk, it may move all others there. */
  makeRoom(): void;
  /** Writes what has changed to the changelog and the disk. */
  flush(): void;
}

/** The keys of one time. */
class Bucket {
  size = 0;
  /** Without a disk, all entries. With one, those used lately, and deletions that it has not seen yet. */
  readonly held = new Map<Identity, Entry>();
  /** Some entries may be on disk only. */
  evicted = false;
}

/** One named state of one operator: entries by time and key, in the heap or cached over the disk. */
export class Table {
  readonly id: number;
  size = 0;
  readonly #host: TableHost;
  readonly #buckets = new Map<number, Bucket>();
  /** The times of the buckets, in order. */
  readonly #times: number[] = [];
  // A `set` usually follows the `get` of the same key, and spelling out a row is the main cost of both.
  #lastKey: Value = null;
  #lastIdentity: Identity = null;

  constructor(id: number, host: TableHost) {
    this.id = id;
    this.#host = host;
  }

  get(time: number, key: Value): Entry | undefined {
    const entry = this.#find(time, this.#identify(key));
    return entry?.value === undefined ? undefined : entry;
  }

  set(time: number, key: Value, value: Value, now: number): void {
    if (value === undefined) throw notAValue(value);
    const identity = this.#identify(key);
    let entry = this.#find(time, identity);
    if (entry?.value === undefined) {
      if (!entry) this.#host.makeRoom();
      entry ??= new Entry(this.id, time, key, undefined, now);
      const bucket = this.#buckets.get(time) ?? this.#addBucket(time);
      bucket.held.set(identity, entry);
      bucket.size++;
      this.size++;
    }
    entry.value = value;
    entry.writtenAt = now;
    if (!entry.changed) this.#host.track(entry);
  }

  delete(time: number, key: Value): void {
    const identity = this.#identify(key);
    const entry = this.#find(time, identity);
    if (entry?.value === undefined) return;
    const bucket = this.#buckets.get(time) as Bucket;
    entry.value = undefined;
    this.#host.track(entry);
    if (!(this.#host.disk && entry.logged)) bucket.held.delete(identity);
    this.size--;
    if (--bucket.size > 0) return;
    this.#buckets.delete(time);
    this.#times.splice(this.#firstAfter(time) - 1, 1);
  }

  /** Applies an entry of the changelog. */
  replay({ time, key, value, writtenAt }: Entry): void {
    if (value === undefined) this.delete(time, key);
    else this.set(time, key, value, writtenAt);
  }

  /** Takes on entries that are on disk already, given their number at each time. */
  adopt(sizes: Iterable<[time: number, size: number]>): void {
    for (const [time, size] of sizes) {
      const bucket = this.#addBucket(time);
      bucket.size = size;
      bucket.evicted = true;
      this.size += size;
    }
  }

  nextTime(after?: number): number | undefined {
    return this.#times[after === undefined ? 0 : this.#firstAfter(after)];
  }

  /** Each entry that the time holds from start to end, once and with its current value. Newer ones may come too. */
  *entriesAt(time: number): Generator<Entry> {
    const bucket = this.#buckets.get(time);
    if (!bucket) return;
    const { disk } = this.#host;
    if (!disk || !bucket.evicted) {
      // Entries may be added, or leave for the disk, between two steps.
      for (const identity of [...bucket.held.keys()]) {
        const entry = this.#find(time, identity);
        if (entry?.value !== undefined) yield entry;
      }
      return;
    }
    this.#host.flush();
    for (const stored of disk.entries(this.id, time)) {
      // Once its last key is deleted a bucket is dropped, while the disk may still hold its entries.
      if (this.#buckets.get(time) !== bucket) return;
      const entry = bucket.held.get(this.#identify(stored.key)) ?? this.#hold(bucket, stored);
      if (entry.value !== undefined) yield entry;
    }
  }

  *entries(): Generator<Entry> {
    for (const time of [...this.#times]) yield* this.entriesAt(time);
  }

  /** Empties the heap. The disk must hold every change. */
  evict(): void {
    for (const bucket of this.#buckets.values()) {
      bucket.held.clear();
      bucket.evicted = true;
    }
  }

  #identify(key: Value): Identity {
    if (typeof key !== 'object') return identityOf(key);
    if (key !== this.#lastKey) {
      this.#lastIdentity = identityOf(key);
      this.#lastKey = key;
    }
    return this.#lastIdentity;
  }

  #find(time: number, identity: Identity): Entry | undefined {
    const bucket = this.#buckets.get(time);
    const held = bucket?.held.get(identity);
    if (held || !bucket?.evicted) return held;
    const stored = this.#host.disk?.get(this.id, time, identity);
    return stored && this.#hold(bucket, stored, identity);
  }

  #hold(bucket: Bucket, stored: Entry, identity = this.#identify(stored.key)): Entry {
    this.#host.makeRoom();
    bucket.held.set(identity, stored);
    return stored;
  }

  #addBucket(time: number): Bucket {
    if (Number.isNaN(time))
      throw new MillraceError('INVALID_STATE', 'State cannot be kept under the time NaN.');
    const bucket = new Bucket();
    this.#buckets.set(time, bucket);
    this.#times.splice(this.#firstAfter(time), 0, time);
    return bucket;
  }

  /** The position of the first time that is later than this one. */
  #firstAfter(time: number): number {
    let [low, high] = [0, this.#times.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if ((this.#times[middle] as number) <= time) low = middle + 1;
      else high = middle;
    }
    return low;
  }
}
