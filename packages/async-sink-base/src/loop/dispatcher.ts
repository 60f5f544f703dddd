import { Alarm } from '../clock.js';
import type { EntryFailure } from '../destination.js';
import { DeliveryError } from '../errors.js';
import type { DeadLetter } from '../options.js';
import { Backlog, type Parts } from './backlog.js';
import type { Slot } from './ledger.js';
import type { Failure, RetryPolicy } from './retry-policy.js';
import { SinkMetrics } from './sink-metrics.js';
import { type BatchLimit, Window } from './window.js';

/** What the dispatcher needs of the sink around it. */
export interface Host<E> extends Parts<E> {
  readonly policy: RetryPolicy;
  readonly signal: AbortSignal;
  deadLetter(slot: Slot<E>, reason: DeadLetter['reason'], error: Error): void;
  /** Records have left, or have been sent, so a writer or a flush may be able to go on. */
  progressed(): void;
  fail(error: unknown): void;
}

interface Request<E> {
  readonly slots: readonly Slot<E>[];
  readonly weight: number;
  readonly sentAt: number;
}

/** Cuts requests from the backlog when they are due and allowed, and acts on their outcomes. */
export class Dispatcher<E> {
  readonly metrics: SinkMetrics;
  readonly #host: Host<E>;
  readonly #backlog: Backlog<E>;
  readonly #window: Window;
  readonly #linger: Alarm;
  readonly #wakeUp: Alarm;
  /** Unset until the destination is open. */
  #limit: BatchLimit | undefined;
  /** A write looks for something to send only once the lanes hold this much. */
  #lookAtLength = Infinity;
  #lookAtBytes = Infinity;
  /** Halves of refused requests, each sent as it is, to find the entries at fault. */
  #suspects: (readonly Slot<E>[])[] = [];
  #repacks: (() => void)[] = [];
  /** Whole requests that failed in a row, and the pause that they caused. */
  #outage = { failures: 0, at: -Infinity, until: -Infinity };

  constructor(host: Host<E>) {
    const { ledger, settings } = host;
    this.#host = host;
    this.#backlog = new Backlog(host, () => this.metrics.superseded.value++);
    this.#window = new Window(settings.maxInFlightRequests);
    this.#linger = new Alarm(settings.clock, () => this.hurry());
    this.#wakeUp = new Alarm(settings.clock, () => this.#step());
    this.metrics = new SinkMetrics(settings.metrics, {
      pendingRecords: () => ledger.count,
      pendingBytes: () => ledger.bytes,
      inFlightRequests: () => this.#window.requests,
      requestWindow: () => this.#window.size,
    });
  }

  /** How many times over the buffer is filled: 1 or more when writers should wait. */
  get fill(): number {
    const { ledger, settings } = this.#host;
    const waiting = ledger.count - this.#backlog.joined - this.#window.entries;
    return Math.max(waiting / settings.maxBufferedRequests, ledger.bytes / settings.maxBufferedBytes);
  }

  /** Begins to send, starting with what was written while the destination opened. */
  start(): void {
    const { destination, settings, ledger } = this.#host;
    this.#limit = {
      entries: Math.min(settings.maxBatchSize, destination.limits?.maxBatchSize ?? Infinity),
      bytes: Math.min(settings.maxBatchSizeInBytes, destination.limits?.maxBatchSizeInBytes ?? Infinity),
    };
    // The linger alarm is off if it rang during the start.
    this.#step(() => this.#refill(ledger.hasWaiters || !this.#linger.isSet));
  }

  add(slot: Slot<E>): void {
    const { clock, maxTimeInBufferMs } = this.#host.settings;
    if (!this.#linger.isSet) this.#linger.set(clock.now() + maxTimeInBufferMs);
    if (!this.#limit) return;
    this.#backlog.add(slot);
    const { length, bytes } = this.#backlog.lanes;
    if (length >= this.#lookAtLength || bytes >= this.#lookAtBytes) this.#step();
  }

  /** Sends what has been written without waiting for full requests. */
  hurry(): void {
    this.#step(() => this.#backlog.hurry());
  }

  /** Sends what is due, which with a full buffer is everything. */
  nudge(): void {
    this.#step();
  }

  /** Ends every backoff now. */
  retryNow(): void {
    this.#outage = { ...this.#outage, failures: 0, until: -Infinity };
    this.#step(() => this.#backlog.wake(Infinity));
  }

  relane(): void {
    this.#step(() => this.#backlog.relane(this.#host.settings.clock.now()));
  }

  repack(change: () => void): void {
    this.#step(() => this.#repacks.push(change));
  }

  stop(): void {
    this.#linger.clear();
    this.#wakeUp.clear();
    this.metrics.removeGauges();
  }

  /** Every event ends here. It runs the destination's code, and a throw from that fails the sink. */
  #step(event?: () => void): void {
    const host = this.#host;
    if (host.signal.aborted) return;
    try {
      event?.();
      if (this.#limit && !host.signal.aborted) this.#dispatch(this.#limit);
    } catch (error) {
      host.fail(error);
    }
    if (host.ledger.count === 0) {
      this.#linger.clear();
      this.#wakeUp.clear();
    }
    host.progressed();
  }

  #refill(urgent: boolean): void {
    this.#suspects = [];
    this.#backlog.refill();
    if (urgent) this.#backlog.hurry();
  }

  #dispatch(limit: BatchLimit): void {
    const { lanes } = this.#backlog;
    const now = this.#host.settings.clock.now();
    this.#lookAtLength = Infinity;
    this.#lookAtBytes = Infinity;
    if (this.#repacks.length > 0) {
      if (this.#window.requests > 0) return;
      for (const change of this.#repacks.splice(0)) change();
      this.#refill(true);
    }
    if (now < this.#outage.until) {
      this.#wakeUp.set(this.#outage.until);
      return;
    }
    this.#wakeUp.set(this.#backlog.wake(now));
    if (this.fill >= 1) {
      // Open packs are sealed early only when nothing else can make room.
      if (lanes.length + this.#window.requests === 0) this.#backlog.hurry();
      else lanes.hurry();
    }
    while (this.#suspects[0] && this.#window.admits(0)) this.#send(this.#suspects.shift() ?? [], limit, now);

    for (;;) {
      const ready = lanes.survey(now);
      const weight = Window.weigh(ready.entries, ready.bytes, limit);
      this.#wakeUp.set(ready.nextReadyAt);
      if (weight < 1 && !ready.urgent) {
        this.#lookAtLength = lanes.length + limit.entries - ready.entries;
        this.#lookAtBytes = lanes.bytes + limit.bytes - ready.bytes;
        return;
      }
      if (!this.#window.admits(weight)) return;
      this.#send(lanes.take(limit, now), limit, now);
    }
  }

  #send(slots: readonly Slot<E>[], limit: BatchLimit, sentAt: number): void {
    const { destination, signal } = this.#host;
    const bytes = slots.reduce((sum, slot) => sum + slot.size, 0);
    const request = { slots, weight: Window.weigh(slots.length, bytes, limit), sentAt };
    this.#window.enter(slots.length, request.weight);
    this.metrics.sent(slots.length, bytes);
    const entries = slots.map((slot) => slot.entry);
    // Deferred, so that a destination which throws or calls back at once finds the loop at rest.
    Promise.resolve()
      .then(() => (signal.aborted ? undefined : destination.submit(entries, signal)))
      .then(
        (failures) => this.#step(() => this.#answered(request, failures ?? [])),
        (error) => this.#step(() => this.#threw(request, error)),
      );
  }

  #answered(request: Request<E>, failures: readonly EntryFailure[]): void {
    const byIndex: (Failure | undefined)[] = failures.length > 0 ? new Array(request.slots.length) : [];
    for (const failure of failures) {
      if (!request.slots[failure.index]) {
        throw new DeliveryError(
          this.#host.destination.name,
          `submit failed entry ${failure.index}, which it was not given.`,
        );
      }
      byIndex[failure.index] = failure;
    }
    this.#outage.failures = 0;
    this.#settle(request, byIndex);
  }

  #threw(request: Request<E>, error: unknown): void {
    const { policy, settings } = this.#host;
    const { slots, weight, sentAt } = request;
    const failure = policy.interpret(error);
    if (failure.verdict === 'refused' && slots.length > 1 && settings.onDeadLetter && !settings.failOnError) {
      this.#window.leave(slots.length, weight, 0, 0);
      this.metrics.failed(slots.length);
      const half = slots.length >> 1;
      this.#suspects.unshift(slots.slice(0, half), slots.slice(half));
      return;
    }
    // Requests that were in flight together fail together, and count as one.
    if (failure.verdict === 'transient' && sentAt >= this.#outage.at) {
      const now = settings.clock.now();
      const failures = this.#outage.failures + 1;
      this.#outage = { failures, at: now, until: now + policy.delay(failures) };
    }
    this.#settle(request, new Array(slots.length).fill(failure));
  }

  #settle({ slots, weight, sentAt }: Request<E>, failures: readonly (Failure | undefined)[]): void {
    const { policy, settings } = this.#host;
    const { lanes } = this.#backlog;
    const now = settings.clock.now();
    const failed: [Slot<E>, Failure][] = [];
    let throttled = 0;
    for (let index = 0; index < slots.length; index++) {
      const slot = slots[index] as Slot<E>;
      const failure = failures.length > 0 ? failures[index] : undefined;
      if (failure) failed.push([slot, failure]);
      else this.#acknowledge(slot);
      if (failure?.verdict !== 'throttled') continue;
      lanes.tally(slot, 'throttled');
      throttled++;
    }
    lanes.learn(sentAt, now);
    this.#window.leave(slots.length, weight, slots.length - failed.length, throttled);
    this.metrics.sendTimeMs = now - sentAt;
    this.metrics.throttled.value += throttled;
    this.metrics.failed(failed.length);
    if (failed.length < slots.length) policy.noteProgress(now);
    if (failed.length > 0) this.#retryOrAbandon(failed, now);
  }

  #acknowledge(slot: Slot<E>): void {
    this.#backlog.lanes.tally(slot, 'accepted');
    this.#backlog.release(slot);
    if (slot.members) for (const member of slot.members) this.#retire(member);
    else this.#retire(slot);
  }

  #retire(slot: Slot<E>): void {
    if (slot.records === 1) this.#host.destination.recycle?.(slot.entry);
    this.metrics.acknowledged.value += slot.records;
    this.#host.ledger.retire(slot);
  }

  #retryOrAbandon(failed: readonly [Slot<E>, Failure][], now: number): void {
    const { policy, settings } = this.#host;
    const byAttempts = new Map<number, Slot<E>[]>();
    for (const [slot, failure] of failed) {
      slot.trouble ??= { attempts: 0, since: undefined };
      const final = policy.judge(slot.trouble, failure, now);
      if (!final) {
        // The history must outlive a repack, or a pack that is always misrouted would circle for ever.
        for (const member of slot.members ?? []) member.trouble = slot.trouble;
        const peers = byAttempts.get(slot.trouble.attempts);
        if (peers) peers.push(slot);
        else byAttempts.set(slot.trouble.attempts, [slot]);
        this.metrics.retried.value++;
      } else if (final.deadLetter && settings.onDeadLetter) {
        this.#backlog.release(slot);
        for (const member of slot.members ?? [slot])
          this.#host.deadLetter(member, final.deadLetter, final.error);
      } else {
        throw final.error;
      }
    }
    for (const [attempts, slots] of byAttempts) this.#backlog.rest(slots, now + policy.delay(attempts));
  }
}
