/** Lets one task wait until another has changed something. The waiter then checks for itself what. */
export class Wakeup {
  #wake: (() => void) | undefined;

  wait(): Promise<void> {
    return new Promise((resolve) => {
      this.#wake = resolve;
    });
  }

  notify(): void {
    this.#wake?.();
    this.#wake = undefined;
  }
}

/** Wraps `task` so that callers share one run: the first that starts after their call. */
export function coalesce(task: () => Promise<void>): () => Promise<void> {
  let running: Promise<unknown> = Promise.resolve();
  let queued: Promise<void> | undefined;
  return () => {
    if (!queued) {
      queued = running.then(() => {
        queued = undefined;
        return task();
      });
      running = queued.catch(() => {});
    }
    return queued;
  };
}
