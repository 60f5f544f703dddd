import type { Batch } from './batch.js';

/** Once a sink has failed, every later call rejects with the same error. */
export interface Sink<T> {
  /**
   * Connects, so that missing credentials or a missing target show before anything is read.
   * `onFailure` hears of a failure that happens between calls, such as in a timed flush.
   */
  open?(onFailure?: (error: Error) => void): Promise<void>;

  /** Takes the records in order, and waits only while the buffer is full. */
  writeBatch(batch: Batch<T>): Promise<void>;

  /** Resolves once everything written before the call is acknowledged. Later writes do not delay it. */
  flush(): Promise<void>;

  /**
   * Gives a test of whether every record taken so far is acknowledged by now. Unlike `flush`, it sends
   * nothing early. The test stays valid after a failure, so it tells how far the sink got.
   */
  mark?(): () => boolean;

  /** Flushes, then releases everything. Safe to call twice. */
  close(): Promise<void>;

  /** Stops at once, without a flush. Pending calls reject with `reason`. Never throws. */
  abort(reason?: unknown): void;
}
