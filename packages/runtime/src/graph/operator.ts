import type { Batch, TaskContext, Value } from '@millrace/core';

/**
 * What an operator hands on: nothing, a batch, or many. The next batch of a generator is asked for
 * only once the sinks have taken the last, so a large result needs little memory.
 */
export type Output<T> = Batch<T> | Iterable<Batch<T>> | Promise<Batch<T> | undefined> | undefined;

/** Calls never overlap, and no checkpoint falls inside one or inside the output it returned. */
export interface Operator<In = unknown, Out = unknown> {
  /** Takes a batch that is not empty. `input` is the position of its origin in the node's `inputs`. */
  process(batch: Batch<In>, input: number): Output<Out>;
  /** Event time has advanced. At the end of the input it advances to `Infinity`. */
  onWatermark?(watermark: number): Output<Out>;
  /** The time given to `wakeAt` has come. */
  onProcessingTime?(now: number): Output<Out>;
  /** The input has ended for good. Not called when the job stops and can resume. */
  finish?(): Output<Out>;
}

/**
 * Values by key, saved with each checkpoint. Keys are compared by content and must not change once
 * used. A value may be changed in place, as long as `set` follows the change.
 */
export interface KeyedState<V extends Value = Value> {
  get(key: Value): V | undefined;
  set(key: Value, value: V): void;
  delete(key: Value): void;
}

/** Values by time and key, for windows and timers. On disk, only the distinct times stay in the heap. */
export interface TimedState<V extends Value = Value> {
  get(time: number, key: Value): V | undefined;
  set(time: number, key: Value, value: V): void;
  delete(time: number, key: Value): void;
  /** The earliest time that holds a key, or the earliest one later than `after`. */
  nextTime(after?: number): number | undefined;
  /** The keys and values of one time, in no set order. State may be changed along the way. */
  entries(time: number): Iterable<[key: Value, value: V]>;
}

export interface OperatorContext extends TaskContext {
  /** How far event time has come, from `-Infinity`. An operator with state keeps it through a restart. */
  readonly watermark: number;
  /** Needs a `stateLayout`. Keys expire by `table.exec.state.ttl` unless `expires` is false. */
  keyedState<V extends Value = Value>(name: string, options?: { readonly expires?: boolean }): KeyedState<V>;
  /** Needs a `stateLayout`. Its keys never expire. */
  timedState<V extends Value = Value>(name: string): TimedState<V>;
  /**
   * Asks for one call of `onProcessingTime`, at these epoch milliseconds. Of several requests the
   * earliest stands. It is not saved, so ask again in `create` for what the state holds.
   */
  wakeAt(time: number): void;
  /** Wants no more input. The operator finishes, and sources that nothing else reads are stopped. */
  endInput(): void;
}
