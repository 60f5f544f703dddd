import type { PendingCall } from './pending-call.js';

/** Limits how many calls are open at once. The others wait in order. */
export class Slots {
  #free: number;
  readonly #waiting = new Set<() => void>();

  constructor(count: number) {
    this.#free = count;
  }

  /** Undefined when a slot was free, which spares the usual call a promise. */
  take(call: PendingCall): Promise<void> | undefined {
    if (this.#free > 0) {
      this.#free--;
      return undefined;
    }
    return new Promise((resolve, reject) => {
      this.#waiting.add(resolve);
      call.onCancel((reason) => {
        if (this.#waiting.delete(resolve)) reject(reason);
      });
    });
  }

  release(): void {
    const [next] = this.#waiting;
    if (next) {
      this.#waiting.delete(next);
      next();
    } else {
      this.#free++;
    }
  }
}
