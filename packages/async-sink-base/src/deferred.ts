const ignore = (): void => {};

/** A promise that knows whether anyone has waited for it. `await` calls `then` on a subclass. */
class Watched extends Promise<void> {
  awaited = false;

  static override get [Symbol.species](): PromiseConstructor {
    return Promise;
  }

  // biome-ignore lint/suspicious/noThenProperty: this is a promise
  override then<A = void, B = never>(
    // biome-ignore lint/suspicious/noConfusingVoidType: the signature is Promise<void>'s
    onFulfilled?: ((value: void) => A | PromiseLike<A>) | null,
    onRejected?: ((reason: unknown) => B | PromiseLike<B>) | null,
  ): Promise<A | B> {
    this.awaited = true;
    return super.then(onFulfilled, onRejected);
  }
}

export interface Deferred {
  readonly promise: Promise<void> & { readonly awaited: boolean };
  resolve(value?: Promise<void>): void;
  reject(error: unknown): void;
}

/** A promise for callers who may not wait. It is never an unhandled rejection, so its owner must report what they miss. */
export function deferred(): Deferred {
  let settle!: Omit<Deferred, 'promise'>;
  const promise = new Watched((resolve, reject) => {
    settle = { resolve, reject };
  });
  Promise.prototype.then.call(promise, undefined, ignore);
  return { promise, ...settle };
}
