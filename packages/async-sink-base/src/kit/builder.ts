import type { AsyncSinkOptions, DeadLetterHandler } from '../options.js';

/** The setters that every Flink-style sink builder has. They only fill in an options object. */
export abstract class AsyncSinkBuilder<T, O extends AsyncSinkOptions<T>> {
  protected readonly options: Partial<O> = {};

  setMaxBatchSize(maxBatchSize: number): this {
    return this.#set({ maxBatchSize });
  }

  setMaxInFlightRequests(maxInFlightRequests: number): this {
    return this.#set({ maxInFlightRequests });
  }

  setMaxBufferedRequests(maxBufferedRequests: number): this {
    return this.#set({ maxBufferedRequests });
  }

  setMaxBatchSizeInBytes(maxBatchSizeInBytes: number): this {
    return this.#set({ maxBatchSizeInBytes });
  }

  setMaxTimeInBufferMS(maxTimeInBufferMs: number): this {
    return this.#set({ maxTimeInBufferMs });
  }

  setMaxRecordSizeInBytes(maxRecordSizeInBytes: number): this {
    return this.#set({ maxRecordSizeInBytes });
  }

  setFailOnError(failOnError: boolean): this {
    return this.#set({ failOnError });
  }

  setDeadLetterHandler(onDeadLetter: DeadLetterHandler<T>): this {
    return this.#set({ onDeadLetter });
  }

  /** Sets any option of the typed API, such as those that Flink lacks. */
  setOptions(options: Partial<O>): this {
    Object.assign(this.options, options);
    return this;
  }

  #set(options: AsyncSinkOptions<T>): this {
    return this.setOptions(options as Partial<O>);
  }
}
