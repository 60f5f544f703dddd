/** A paced lane sends this much of its rate at a time, and may make up for this much lateness. */
const STEP_MS = 50;
const SLACK_MS = 500;
/** The lowest rate that pacing starts from, in cost a second. */
const LOWEST_START = 50;
/** Growth of the rate's logarithm each second, while the limit's whereabouts are unknown. */
const FAST_GROWTH = 2.5;
const CALM_MS = 3000;
const LIFT_AFTER_MS = 10_000;
const EXEMPT_MS = 5000;
const LONGEST_PAUSE_MS = 1000;
/** A lane may always send this cost together, and then waits it off. */
const LEAST_BUDGET = 50;
/** A lane whose last reply accepted nothing asks with this little, until some is accepted. */
const PROBE_BUDGET = 25;
/** Pacing starts once the throttled cost of a reply, or of a second, reaches this and this share of the accepted. */
const OVERRUN_COST = 20;
const OVERRUN_SHARE = 0.5;
const BUCKET_MS = 100;

/** What an entry takes of a rate limit. Services limit entries and bytes, at about 1 KiB an entry. */
export function costOf(size: number): number {
  return size > 1024 ? size / 1024 : 1;
}

function isOverrun(accepted: number, throttled: number): boolean {
  return throttled >= Math.max(OVERRUN_COST, accepted * OVERRUN_SHARE);
}

/** Sums what was added in the last second. */
class Meter {
  #buckets: { readonly start: number; amount: number }[] = [];

  add(amount: number, now: number): void {
    const newest = this.#buckets.at(-1);
    if (newest && now - newest.start < BUCKET_MS) newest.amount += amount;
    else this.#buckets = [...this.#recent(now), { start: now, amount }];
  }

  total(now: number): number {
    return this.#recent(now).reduce((sum, { amount }) => sum + amount, 0);
  }

  #recent(now: number): { readonly start: number; amount: number }[] {
    return this.#buckets.filter(({ start }) => now - start < 1000);
  }
}

/**
 * Finds the rate that one lane's service will take. It does nothing until the lane is overrun.
 * Then it starts just under what the last second accepted, steps down at each throttle, and creeps
 * up between them, faster the longer the calm lasts, until pacing ends.
 */
export class Pacer {
  /** Nothing may be sent before this time. */
  readyAt = -Infinity;
  readonly accepted = new Meter();
  readonly #throttled = new Meter();
  #rate = Infinity;
  /** The most that the service is known to have taken in a second, lately. */
  #proven = 0;
  #nearLimit = false;
  #lastWasThrottled = false;
  #throttledAt = -Infinity;
  #spellStartedAt = -Infinity;
  #adjustedAt = -Infinity;
  #exemptUntil = -Infinity;
  /** Replies in a row that accepted nothing. */
  #shutOut = 0;
  readonly #longestPauseMs: number;

  constructor(retryMaxDelayMs: number) {
    this.#longestPauseMs = Math.min(retryMaxDelayMs, LONGEST_PAUSE_MS);
  }

  /** Whether a new pacer would behave the same. */
  isIdle(now: number): boolean {
    return now - this.#throttledAt > LIFT_AFTER_MS && this.accepted.total(now) === 0;
  }

  /** The cost that may be sent now. */
  budget(now: number): number {
    if (now < this.readyAt) return 0;
    if (this.#shutOut > 0) return PROBE_BUDGET;
    return Math.max(LEAST_BUDGET, (this.#rate * (STEP_MS + Math.min(now - this.readyAt, SLACK_MS))) / 1000);
  }

  spend(cost: number, now: number): void {
    if (this.#shutOut > 0) this.readyAt = now + STEP_MS;
    else if (this.#rate < Infinity)
      this.readyAt = Math.max(this.readyAt, now - SLACK_MS) + (cost * 1000) / this.#rate;
  }

  /** Learns from one reply: the cost that it accepted, and the cost that it throttled. */
  observe(accepted: number, throttled: number, sentAt: number, now: number): void {
    if (accepted > 0) this.accepted.add(accepted, now);
    if (throttled > 0) this.#throttled.add(throttled, now);
    // A request that left before the last slowdown says nothing about the rate since.
    if (sentAt < this.#throttledAt) return;
    // A reply that is nearly all throttled shows a real limit after all.
    if (accepted > 0 && throttled > 3 * accepted) this.#exemptUntil = -Infinity;
    if (throttled === 0) this.#speedUp(now);
    else if (this.#rate === Infinity) this.#startIfOverrun(accepted, throttled, now);
    else if (this.#shutOut === 0) this.#slowDown(accepted / (accepted + throttled), now);

    this.#lastWasThrottled = throttled > 0;
    this.#shutOut = accepted > 0 ? 0 : this.#shutOut + 1;
    if (throttled === 0) return;
    this.#throttledAt = now;
    // Even with no pause, there is no lateness to make up for now.
    const pause = accepted > 0 ? 0 : Math.min((STEP_MS / 2) * 1.5 ** this.#shutOut, this.#longestPauseMs);
    this.readyAt = Math.max(this.readyAt, now + pause);
  }

  /** Begins pacing, if there is an accepted rate to go by. */
  start(now: number): void {
    const lastSecond = this.accepted.total(now);
    if (lastSecond === 0 || now < this.#exemptUntil) return;
    this.#proven = Math.max(lastSecond, LOWEST_START);
    this.#rate = this.#proven * 0.8;
    this.#nearLimit = false;
    this.#lastWasThrottled = true;
    this.#throttledAt = now;
    this.#spellStartedAt = now;
    this.#adjustedAt = now;
    this.readyAt = now + STEP_MS;
  }

  /** A few throttled entries among many, as one hot key gives, are no reason to slow all the others. */
  #startIfOverrun(accepted: number, throttled: number, now: number): void {
    const inThisReply = isOverrun(accepted, throttled);
    if (inThisReply || isOverrun(this.accepted.total(now), this.#throttled.total(now))) this.start(now);
  }

  #slowDown(acceptedShare: number, now: number): void {
    const lastSecond = this.accepted.total(now);
    const isNewSpell = now - this.#throttledAt > CALM_MS;
    if (isNewSpell) this.#spellStartedAt = now;
    this.#proven = Math.max(lastSecond, isNewSpell ? LOWEST_START : this.#proven);
    // One bad reply may only mean that a second's quota ran out early. Two in a row show the real rate.
    const deepest = this.#lastWasThrottled ? 0.6 : 0.85;
    const step = acceptedShare === 0 ? 0.92 : Math.max(acceptedShare, deepest) * 0.96;
    // A limit that throttles has let a full second's worth through, and at first a saved-up second too.
    const floor = lastSecond * (now - this.#spellStartedAt > 1000 ? 0.8 : 0.45);
    this.#rate = Math.max(Math.min(this.#rate, this.#proven) * step, Math.min(this.#rate, floor));
    this.#nearLimit = true;
    this.#adjustedAt = now;
    // So throttling far below a proven rate is not caused by this lane's speed, and slowing further
    // would only starve it. Backoff and the window remain.
    if (Math.max(this.#rate, lastSecond) < this.#proven / 3) {
      this.#rate = Infinity;
      this.#exemptUntil = now + EXEMPT_MS;
    }
  }

  #speedUp(now: number): void {
    const calmMs = now - this.#throttledAt;
    const growth = this.#nearLimit ? Math.min(0.03 * (1 + (calmMs / 1000) ** 2), FAST_GROWTH) : FAST_GROWTH;
    const seconds = Math.min(now - this.#adjustedAt, SLACK_MS) / 1000;
    this.#rate = calmMs > LIFT_AFTER_MS ? Infinity : this.#rate * Math.exp(growth * seconds);
    this.#adjustedAt = now;
  }
}
