import { type Logger, messageOf } from '@millrace/core';
import { type Deferred, deferred } from './deferred.js';

/**
 * Errors of single writes. A caller who awaits the write gets the error there. For one who does
 * not, it is logged and thrown by the next flush, and is never an unhandled rejection.
 */
export class Refusals {
  readonly #logger: Logger;
  #unseen: { readonly promise: Deferred['promise']; readonly error: unknown }[] = [];
  #missed: { readonly error: unknown } | undefined;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  reject(error: unknown): Promise<void> {
    const write = deferred();
    this.#refuse(write, error);
    return write.promise;
  }

  /** The same for a write that `verdict` may yet refuse, and that otherwise waits for `room`. */
  watch(verdict: Promise<void>, room: Promise<void>): Promise<void> {
    const write = deferred();
    verdict.then(
      () => write.resolve(room),
      (error) => this.#refuse(write, error),
    );
    return write.promise;
  }

  /** For a record that proves bad only after its write has returned. */
  reportLate(error: unknown): void {
    this.#missed ??= { error };
    this.#logger.error(
      `A record that was written before the sink had opened is refused: ${messageOf(error)}`,
    );
  }

  /** Throws, once, the first error that nobody waited for. */
  async throwMissed(): Promise<void> {
    // A write that has only just failed may be about to be awaited. This comes after its review.
    if (this.#unseen.some(({ promise }) => !promise.awaited))
      await new Promise((resolve) => setImmediate(resolve));
    const missed = this.#missed;
    this.#missed = undefined;
    if (missed) throw missed.error;
  }

  #refuse({ promise, reject }: Deferred, error: unknown): void {
    reject(error);
    if (this.#unseen.push({ promise, error }) === 1) setImmediate(() => this.#review());
  }

  #review(): void {
    const [first, ...others] = this.#unseen.filter(({ promise }) => !promise.awaited);
    this.#unseen = [];
    if (!first) return;
    this.#missed ??= first;
    this.#logger.error(`A write that was not awaited failed: ${messageOf(first.error)}`, {
      writes: others.length + 1,
    });
  }
}
