import { MAX_TIMER_MS } from '@millrace/core';

/** A sink's only source of time and chance, so that a test can replace both. */
export interface Clock {
  /** Milliseconds that never go back. */
  now(): number;
  /** Calls back once, and returns the function that cancels it. */
  after(ms: number, callback: () => void): () => void;
  /** At least 0 and below 1. */
  random(): number;
}

// The timers keep the process alive on purpose: they run only while records wait.
export const systemClock: Clock = {
  now: () => performance.now(),
  after(ms, callback) {
    const timer = setTimeout(callback, Math.min(Math.ceil(ms), MAX_TIMER_MS));
    return () => clearTimeout(timer);
  },
  random: Math.random,
};

/** One timer, which keeps the earliest of the times that it is set to. */
export class Alarm {
  readonly #clock: Clock;
  readonly #ring: () => void;
  #at = Infinity;
  #cancel: (() => void) | undefined;

  constructor(clock: Clock, ring: () => void) {
    this.#clock = clock;
    this.#ring = ring;
  }

  get isSet(): boolean {
    return this.#cancel !== undefined;
  }

  set(at: number): void {
    if (at >= this.#at) return;
    this.clear();
    this.#at = at;
    this.#cancel = this.#clock.after(Math.max(0, at - this.#clock.now()), () => {
      this.clear();
      this.#ring();
    });
  }

  clear(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.#at = Infinity;
  }
}
