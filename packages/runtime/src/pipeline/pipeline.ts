import {
  type Batch,
  BatchBuilder,
  type Sink,
  type Source,
  type TaskContext,
  ValidationError,
} from '@millrace/core';
import type { JobNode } from '../graph/graph.js';
import type { Operator } from '../graph/operator.js';
import type { Job } from '../job/job.js';
import type { JobOptions } from '../job/options.js';
import { startJob } from '../job/start.js';

/** Builds a source or a sink. It is called again for each restart. */
type Create<T> = (task: TaskContext) => T | Promise<T>;

function mustBeFunction<T>(name: string, create: Create<T>): Create<T> {
  if (typeof name === 'string' && typeof create === 'function') return create;
  throw new ValidationError(
    'INVALID_JOB',
    "A pipeline's source or sink takes a name, then a function that builds it afresh for each restart: ('clicks', (task) => new …).",
  );
}

function isPromise<T>(value: T | PromiseLike<T>): value is PromiseLike<T> {
  return typeof (value as PromiseLike<T> | undefined)?.then === 'function';
}

/**
 * An operator that calls `call` on each record, then lets `collect` say what comes of the result.
 * It waits only for results that are promises, so a plain function costs no promise per record.
 */
function perRecord<In, Result, Out>(
  call: (record: In) => Result | PromiseLike<Result>,
  collect: (result: Result, record: In, emit: (record: Out) => void) => void,
): Operator<In, Out> {
  return {
    async process({ records, kinds }: Batch<In>): Promise<Batch<Out>> {
      const out = new BatchBuilder<Out>();
      let index = 0;
      const emit = (record: Out): void => out.push(record, kinds?.[index]);
      for (; index < records.length; index++) {
        const record = records[index] as In;
        const result = call(record);
        collect(isPromise(result) ? await result : result, record, emit);
      }
      return out;
    },
  };
}

/**
 * A job in plain TypeScript, with the checkpoints and restarts of a SQL job. Each method returns a
 * new pipeline. Functions may be asynchronous; they are then awaited one record at a time.
 */
export class Pipeline<T> {
  readonly #nodes: readonly JobNode[];
  /** The name of the node whose records come next. */
  readonly #last: string;

  private constructor(nodes: readonly JobNode[], last: string) {
    this.#nodes = nodes;
    this.#last = last;
  }

  /** The source's position is saved under `name`, so keep it the same when the pipeline is edited. */
  static from<T>(name: string, create: Create<Source<T>>): Pipeline<T> {
    return new Pipeline([{ kind: 'source', name, create: mustBeFunction(name, create) }], name);
  }

  map<U>(transform: (record: T) => U | PromiseLike<U>): Pipeline<U> {
    return this.#through<U>(
      'map',
      perRecord<T, U, U>(transform, (result, _, emit) => emit(result)),
    );
  }

  filter<U extends T>(keep: (record: T) => record is U): Pipeline<U>;
  filter(keep: (record: T) => boolean | PromiseLike<boolean>): Pipeline<T>;
  filter(keep: (record: T) => boolean | PromiseLike<boolean>): Pipeline<T> {
    const operator = perRecord<T, boolean, T>(keep, (kept, record, emit) => {
      if (kept) emit(record);
    });
    return this.#through('filter', operator);
  }

  flatMap<U>(expand: (record: T) => Iterable<U> | PromiseLike<Iterable<U>>): Pipeline<U> {
    const operator = perRecord<T, Iterable<U>, U>(expand, (results, _, emit) => {
      for (const result of results) emit(result);
    });
    return this.#through('flatMap', operator);
  }

  /** Writes the records to a sink. They also flow on, to any further steps and sinks. */
  sink(name: string, create: Create<Sink<T>>): Pipeline<T> {
    const node: JobNode = { kind: 'sink', name, inputs: [this.#last], create: mustBeFunction(name, create) };
    return new Pipeline([...this.#nodes, node], this.#last);
  }

  start(options?: JobOptions): Job {
    return startJob({ nodes: this.#nodes }, options);
  }

  #through<U>(step: string, operator: Operator<T, U>): Pipeline<U> {
    const name = `${step} (step ${this.#nodes.length})`;
    const node: JobNode = { kind: 'operator', name, inputs: [this.#last], create: () => operator };
    return new Pipeline([...this.#nodes, node], name);
  }
}
