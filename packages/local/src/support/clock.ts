const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** The server's time of day, and its timers, so that closing leaves none behind. */
export class Clock {
  offsetMs: number;
  readonly #timers = new Set<NodeJS.Timeout>();

  constructor(offsetMs: number) {
    this.offsetMs = offsetMs;
  }

  now(): number {
    return Date.now() + this.offsetMs;
  }

  /** Runs `action` after `ms`, or at once for 0. Returns a function that cancels it. */
  after(ms: number, action: () => void): () => void {
    if (ms <= 0) {
      action();
      return () => {};
    }
    const cancel = (): void => {
      clearTimeout(timer);
      this.#timers.delete(timer);
    };
    const timer = setTimeout(
      () => {
        cancel();
        action();
      },
      Math.min(ms, LONGEST_TIMER_MS),
    );
    this.#timers.add(timer);
    return cancel;
  }

  sleep(ms: number): Promise<void> {
    return new Promise((resolve) => this.after(ms, resolve));
  }

  cancelAll(): void {
    for (const timer of this.#timers) clearTimeout(timer);
    this.#timers.clear();
  }
}
