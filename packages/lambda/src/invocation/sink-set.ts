import type { Sink } from '@millrace/core';

/** The sinks of one job. They are flushed, watched and aborted together. */
export class SinkSet {
  readonly #members: { readonly sink: Sink<never>; flushes: number }[] = [];
  readonly #stopper = new AbortController();

  get signal(): AbortSignal {
    return this.#stopper.signal;
  }

  /** A sink that was still being made when the set was aborted is aborted too, and this throws. */
  add(sink: Sink<never>): void {
    if (this.signal.aborted) sink.abort(this.signal.reason);
    this.signal.throwIfAborted();
    this.#members.push({ sink, flushes: 0 });
  }

  /** Whether every sink can tell how far it has got without a flush. */
  get tellsProgress(): boolean {
    return this.#members.every(({ sink }) => sink.mark);
  }

  /** Gives a test of whether all that was written before the call is acknowledged by now. */
  mark(): () => boolean {
    const tests = this.#members.map((member) => {
      const { sink, flushes } = member;
      return sink.mark?.() ?? (() => member.flushes > flushes);
    });
    return () => tests.every((test) => test());
  }

  /** Waits for every sink even when one fails, since the slowest decides where a retry begins. */
  async flush(): Promise<void> {
    const outcomes = await Promise.allSettled(
      this.#members.map(async (member) => {
        await member.sink.flush();
        member.flushes++;
      }),
    );
    for (const outcome of outcomes) if (outcome.status === 'rejected') throw outcome.reason;
  }

  abort(reason?: unknown): void {
    this.#stopper.abort(reason);
    for (const { sink } of this.#members) sink.abort(reason);
  }
}
