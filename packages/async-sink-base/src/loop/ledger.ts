import type { Key } from '../destination.js';
import { Pool } from '../kit/pool.js';

/** About what a record's bookkeeping takes, so that tiny records cannot outgrow the byte bound. */
const SLOT_BYTES = 160;

/** An entry's failures so far. */
export interface Trouble {
  attempts: number;
  /** When the present run of failures began. Unset when the last one was throttling. */
  since: number | undefined;
}

/** One record, or one pack of records, on its way through the loop. */
export class Slot<E> {
  entry: E;
  size: number;
  /** Kept only when a dead-letter handler may want it. */
  record: unknown;
  /** Its place in the order of writes. */
  sequence: number;
  /** How many records it stands for. */
  records = 1;
  /** Set on a pack: its records' slots in the ledger. */
  members: Slot<E>[] | undefined;
  /** `queued` is in a lane, and `held` is behind an earlier slot with its key. */
  state: 'new' | 'queued' | 'held' | 'sent' | 'abandoned' = 'new';
  key: Key | undefined;
  /** The next slot with the same key. */
  follower: Slot<E> | undefined;
  trouble: Trouble | undefined;
  previous: Slot<E> | undefined;
  next: Slot<E> | undefined;

  constructor(entry: E, size: number, record: unknown, sequence: number) {
    this.entry = entry;
    this.size = size;
    this.record = record;
    this.sequence = sequence;
  }

  /** Lets go of all that an acknowledged record needed. */
  clear(): void {
    this.entry = undefined as E;
    this.record = undefined;
    this.records = 1;
    this.state = 'new';
    this.key = undefined;
    this.trouble = undefined;
  }
}

interface Barrier {
  readonly sequence: number;
  resolve(): void;
  reject(error: unknown): void;
}

/** Every record without an outcome yet, in the order of writing, wherever in the loop it is. */
export class Ledger<E> {
  count = 0;
  bytes = 0;
  nextSequence = 0;
  #first: Slot<E> | undefined;
  #last: Slot<E> | undefined;
  readonly #pool = new Pool<Slot<E>>();
  readonly #barriers: Barrier[] = [];

  add(entry: E, size: number, record: unknown): Slot<E> {
    const slot = this.#pool.take() ?? new Slot(entry, size, record, 0);
    slot.entry = entry;
    slot.size = size;
    slot.record = record;
    slot.sequence = this.nextSequence++;
    this.#insertAfter(this.#last, slot);
    return slot;
  }

  remove(slot: Slot<E>): void {
    const { previous, next } = slot;
    if (previous) previous.next = next;
    else this.#first = next;
    if (next) next.previous = previous;
    else this.#last = previous;
    slot.previous = undefined;
    slot.next = undefined;
    this.count -= slot.records;
    this.bytes -= slot.size + SLOT_BYTES;
  }

  /** Removes a slot that nothing else refers to any more. */
  retire(slot: Slot<E>): void {
    this.remove(slot);
    slot.clear();
    this.#pool.give(slot);
  }

  /** Lets the first of a pack's slots stand for them all. It is the oldest, so flushes still wait for each. */
  fold([first, ...others]: readonly [Slot<E>, ...Slot<E>[]], pack: Slot<E>): void {
    for (const slot of others) this.retire(slot);
    this.count += others.length;
    this.bytes += pack.size - first.size;
    first.entry = pack.entry;
    first.size = pack.size;
    first.records = pack.records;
  }

  /** Undoes `fold`. The records take the folded slot's place in the order. */
  unfold(folded: Slot<E>, entries: readonly E[], sizeOf: (entry: E) => number): void {
    for (const entry of entries.toReversed()) {
      const slot = new Slot(entry, sizeOf(entry), undefined, folded.sequence);
      slot.trouble = folded.trouble;
      this.#insertAfter(folded, slot);
    }
    this.remove(folded);
  }

  slots(): Slot<E>[] {
    const slots = [];
    for (let slot = this.#first; slot; slot = slot.next) slots.push(slot);
    return slots;
  }

  get oldestSequence(): number {
    return this.#first?.sequence ?? Infinity;
  }

  get hasWaiters(): boolean {
    return this.#barriers.length > 0;
  }

  /** Resolves once every record that is here now has been removed. */
  drained(): Promise<void> {
    if (this.count === 0) return Promise.resolve();
    return new Promise((resolve, reject) => {
      this.#barriers.push({ sequence: this.nextSequence, resolve, reject });
    });
  }

  /** Call after a round of removals. */
  wakeWaiters(): void {
    const oldest = this.oldestSequence;
    while (this.#barriers[0] && this.#barriers[0].sequence <= oldest) this.#barriers.shift()?.resolve();
  }

  rejectWaiters(error: unknown): void {
    for (const barrier of this.#barriers.splice(0)) barrier.reject(error);
  }

  #insertAfter(previous: Slot<E> | undefined, slot: Slot<E>): void {
    const next = previous?.next;
    slot.previous = previous;
    slot.next = next;
    if (previous) previous.next = slot;
    else this.#first = slot;
    if (next) next.previous = slot;
    else this.#last = slot;
    this.count++;
    this.bytes += slot.size + SLOT_BYTES;
  }
}
