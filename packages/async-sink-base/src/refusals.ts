import { type Logger, messageOf } from '@millrace/core';

const ignore = (): void => {};

/** A promise that knows whether anyone has waited for it. `await` calls `then` on a subclass. */
class Watched extends Promise<void> {
  seen = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: this is a promise
  override then<A = void, B = never>(
    // biome-ignore lint/suspicious/noConfusingVoidType: the signature is Promise<void>'s
    onFulfilled?: ((value: void) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.seen = true;
    return super.then(onFulfilled, onRejected);
  }
}

/**
 * Errors of single writes. A caller who awaits the write gets the error there. For one who does
 * not, it is logged and thrown by the next flush, and is never an unhandled rejection.
 */
export class Refusals {
  readonly #logger: Logger;
  #unseen: { readonly promise: Watched; readonly error: unknown }[] = [];
  #missed: { readonly error: unknown } | undefined;

  constructor(logger: Logger) {
    this.#logger = logger;
  }

  reject(error: unknown): Promise<void> {
    const promise = new Watched((_, reject) => reject(error));
    Promise.prototype.then.call(promise, undefined, ignore);
    this.#note(promise, error);
    return promise;
  }

  /** The same for a write that `verdict` may yet refuse, and that otherwise waits for `room`. */
  watch(verdict: Promise<void>, room: Promise<void>): Promise<void> {
    const promise = new Watched((resolve, reject) => verdict.then(() => resolve(room), reject));
    Promise.prototype.then.call(promise, undefined, ignore);
    verdict.catch((error) => this.#note(promise, error));
    return promise;
  }

  /** Throws, once, the first error that nobody waited for. */
  throwMissed(): void {
    this.#review();
    const missed = this.#missed;
    this.#missed = undefined;
    if (missed) throw missed.error;
  }

  #note(promise: Watched, error: unknown): void {
    if (this.#unseen.push({ promise, error }) === 1) setImmediate(() => this.#review());
  }

  #review(): void {
    const [first, ...others] = this.#unseen.filter(({ promise }) => !promise.seen);
    this.#unseen = [];
    if (!first) return;
    this.#missed ??= first;
    this.#logger.error(`A write that was not awaited failed: ${messageOf(first.error)}`, {
      writes: others.length + 1,
    });
  }
}
