import type { Key } from '../destination.js';
import { Fifo } from './fifo.js';
import type { Slot } from './ledger.js';
import { costOf, Pacer } from './pacer.js';
import type { BatchLimit } from './window.js';

class Lane<E> {
  readonly retries = new Fifo<Slot<E>>();
  readonly fresh = new Fifo<Slot<E>>();
  readonly pacer: Pacer;
  bytes = 0;
  /** How many fresh slots, from the front, go without waiting for a full request. */
  urgent = 0;
  /** Running costs: of the request being cut, and of the reply being read. */
  budget = 0;
  accepted = 0;
  throttled = 0;

  constructor(pacer: Pacer) {
    this.pacer = pacer;
  }

  get length(): number {
    return this.retries.length + this.fresh.length;
  }

  peek(): Slot<E> | undefined {
    return this.retries.peek() ?? this.fresh.peek();
  }

  shift(): Slot<E> | undefined {
    if (this.retries.length === 0 && this.urgent > 0) this.urgent--;
    const slot = this.retries.shift() ?? this.fresh.shift();
    this.bytes -= slot?.size ?? 0;
    return slot;
  }
}

/** What could be sent at one moment. */
export interface Survey {
  entries: number;
  bytes: number;
  /** Some of it should not wait for a full request. */
  urgent: boolean;
  /** When the first lane that is held back may send again. */
  nextReadyAt: number;
}

/** The slots that may be sent, in one queue for each part of the service that has a rate limit. */
export class Lanes<E> {
  length = 0;
  bytes = 0;
  #lanes = new Map<Key, Lane<E>>();
  readonly #laneOf: (entry: E) => Key;
  readonly #retryMaxDelayMs: number;
  readonly #observed = new Set<Lane<E>>();
  /** The lane that was looked up last, which is nearly always the next one too. */
  #recent: Lane<E> | undefined;
  #recentKey: Key | undefined;
  #turn = 0;

  constructor(laneOf: (entry: E) => Key, retryMaxDelayMs: number) {
    this.#retryMaxDelayMs = retryMaxDelayMs;
    this.#laneOf = laneOf;
  }

  push(slot: Slot<E>, urgent: boolean): void {
    const lane = this.#of(slot);
    (slot.trouble ? lane.retries : lane.fresh).push(slot);
    if (urgent) lane.urgent = lane.fresh.length;
    lane.bytes += slot.size;
    this.length++;
    this.bytes += slot.size;
  }

  /** Accounts for a queued slot whose size changed. */
  resize(slot: Slot<E>, change: number): void {
    this.#of(slot).bytes += change;
    this.bytes += change;
  }

  hurry(): void {
    for (const lane of this.#lanes.values()) lane.urgent = lane.fresh.length;
  }

  survey(now: number): Survey {
    const survey = { entries: 0, bytes: 0, urgent: false, nextReadyAt: Infinity };
    for (const [key, lane] of this.#lanes) {
      const { length, bytes, pacer } = lane;
      lane.budget = length > 0 ? pacer.budget(now) : 0;
      if (lane.budget > 0) {
        const share = Math.min(1, lane.budget / (length * costOf(bytes / length)));
        survey.entries += Math.ceil(length * share);
        survey.bytes += bytes * share;
        survey.urgent ||= share < 1 || lane.urgent > 0 || lane.retries.length > 0;
      } else if (length > 0) {
        survey.nextReadyAt = Math.min(survey.nextReadyAt, pacer.readyAt);
      } else if (lane !== this.#recent && pacer.isIdle(now)) {
        this.#lanes.delete(key);
      }
    }
    return survey;
  }

  /** Cuts one request, taking in turn from the lanes that the last survey found ready. */
  take(limit: BatchLimit, now: number): Slot<E>[] {
    const ready = [...this.#lanes.values()].filter((lane) => lane.budget > 0);
    const slots: Slot<E>[] = [];
    let bytes = 0;
    while (ready.length > 0 && slots.length < limit.entries) {
      const at = this.#turn % ready.length;
      const lane = ready[at] as Lane<E>;
      const slot = lane.peek() as Slot<E>;
      if (slots.length > 0 && bytes + slot.size > limit.bytes) break;
      lane.shift();
      slot.state = 'sent';
      slots.push(slot);
      bytes += slot.size;
      const cost = costOf(slot.size);
      lane.pacer.spend(cost, now);
      lane.budget -= cost;
      if (lane.budget <= 0 || lane.length === 0) ready.splice(at, 1);
      this.#turn = at + 1;
    }
    this.length -= slots.length;
    this.bytes -= bytes;
    return slots;
  }

  /** Notes one slot's outcome. `learn` must follow the last of a reply. */
  tally(slot: Slot<E>, outcome: 'accepted' | 'throttled'): void {
    const lane = this.#of(slot);
    if (lane.accepted + lane.throttled === 0) this.#observed.add(lane);
    if (outcome === 'accepted') lane.accepted += costOf(slot.size);
    else lane.throttled += costOf(slot.size);
  }

  learn(sentAt: number, now: number): void {
    for (const lane of this.#observed) {
      lane.pacer.observe(lane.accepted, lane.throttled, sentAt, now);
      lane.accepted = 0;
      lane.throttled = 0;
    }
    this.#observed.clear();
  }

  /** Empties the lanes, and keeps what they have learnt. */
  drain(): Slot<E>[] {
    const slots = [];
    for (const lane of this.#lanes.values()) {
      for (let slot = lane.shift(); slot; slot = lane.shift()) slots.push(slot);
    }
    this.length = 0;
    this.bytes = 0;
    return slots;
  }

  /**
   * Sorts the slots into lanes again. A new lane is credited with its share of what was accepted
   * lately, and is paced from the start if it has throttled slots, here or among `resting`.
   */
  rearrange(resting: readonly Slot<E>[], now: number): void {
    const queued = this.drain();
    const before = this.#lanes;
    const accepted = [...before.values()].reduce((sum, { pacer }) => sum + pacer.accepted.total(now), 0);
    this.#lanes = new Map();
    this.#recent = undefined;
    const slots = [...resting, ...queued];
    const throttled = new Set<Pacer>();
    for (const slot of slots) {
      const key = this.#laneOf(slot.entry);
      const known = before.get(key)?.pacer;
      if (known && !this.#lanes.has(key)) this.#lanes.set(key, new Lane(known));
      if (known) continue;
      const { pacer } = this.#of(slot);
      pacer.accepted.add(accepted / slots.length, now);
      if (slot.trouble && slot.trouble.since === undefined) throttled.add(pacer);
    }
    for (const pacer of throttled) pacer.start(now);
    for (const slot of queued) this.push(slot, true);
  }

  #of(slot: Slot<E>): Lane<E> {
    const key = this.#laneOf(slot.entry);
    if (this.#recent && key === this.#recentKey) return this.#recent;
    let lane = this.#lanes.get(key);
    if (!lane) {
      lane = new Lane(new Pacer(this.#retryMaxDelayMs));
      this.#lanes.set(key, lane);
    }
    this.#recent = lane;
    this.#recentKey = key;
    return lane;
  }
}
