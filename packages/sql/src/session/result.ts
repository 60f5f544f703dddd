import {
  type Batch,
  type Field,
  type Logger,
  messageOf,
  type Row,
  type RowKind,
  type RowType,
  type Sink,
  ValidationError,
} from '@millrace/core';
import { toUserValue } from '@millrace/core/values';
import type { ScriptRun } from './run.js';
import { SettledRows } from './settled-rows.js';

export type ResultRow = Record<string, unknown>;

export interface Change<T = ResultRow> {
  readonly kind: RowKind;
  readonly row: T;
}

/** What `executeSql` gives. Its rows can be read once. Leaving the loop early ends the query. */
export interface TableResult<T = ResultRow> extends AsyncIterable<Change<T>> {
  /** Empty for a statement that gives no rows. */
  readonly columns: readonly Field[];
  /** Waits for the end of the rows, and returns those that stand once all updates are applied. */
  collect(): Promise<T[]>;
  /** Resolves once every job has ended, and rejects if one fails. Rows that nobody is reading are dropped. */
  wait(): Promise<void>;
  /** Stops every job cleanly, and then waits. */
  stop(): Promise<void>;
}

interface Parcel {
  readonly batch: Batch<Row>;
  /** Tells the job that the reader is through with the batch. */
  release(): void;
}

/** Passes batches from a job to a reader. A write lasts until its rows are read, so no checkpoint passes an unread row. */
export class ResultChannel {
  readonly #parcels: Parcel[] = [];
  #wake = (): void => {};
  #ended = false;

  sink(holds: boolean): Sink<Row> {
    const pending = new Set<(reason: unknown) => void>();
    const writeBatch = (batch: Batch<Row>): Promise<void> =>
      new Promise((resolve, reject) => {
        pending.add(reject);
        const release = (): void => {
          pending.delete(reject);
          resolve();
        };
        this.#parcels.push({ batch, release });
        this.#wake();
        if (!holds) release();
      });
    const abort = (reason: unknown): void => {
      for (const reject of pending) reject(reason);
    };
    return { writeBatch, flush: async () => {}, close: async () => {}, abort };
  }

  end(): void {
    this.#ended = true;
    this.#wake();
  }

  async *batches(): AsyncGenerator<Batch<Row>> {
    while (!this.#ended || this.#parcels.length > 0) {
      const parcel = this.#parcels.shift();
      if (parcel) {
        yield parcel.batch;
        parcel.release();
      } else {
        await new Promise<void>((resolve) => {
          this.#wake = resolve;
        });
      }
    }
  }
}

export class RunResult<T> implements TableResult<T> {
  readonly columns: readonly Field[];
  readonly #rowType: RowType;
  readonly #run: ScriptRun;
  readonly #channel: ResultChannel;
  readonly #isQuery: boolean;
  #read = false;
  #awaited = false;

  constructor(run: ScriptRun, channel: ResultChannel, rowType: RowType, isQuery: boolean, logger: Logger) {
    this.columns = rowType.fields;
    this.#rowType = rowType;
    this.#run = run;
    this.#channel = channel;
    this.#isQuery = isQuery;
    const report = (error: unknown): void => {
      if (!this.#read && !this.#awaited)
        logger.error(`A job failed, and nothing is waiting for it: ${messageOf(error)}`);
    };
    run.done.catch(report).finally(() => channel.end());
  }

  async *[Symbol.asyncIterator](): AsyncGenerator<Change<T>> {
    const convert = toUserValue(this.#rowType);
    for await (const { records, kinds } of this.#batches()) {
      for (const [index, row] of records.entries())
        yield { kind: kinds?.[index] ?? '+I', row: convert(row) as T };
    }
  }

  async collect(): Promise<T[]> {
    const settled = new SettledRows(this.columns);
    for await (const batch of this.#batches()) settled.apply(batch);
    const convert = toUserValue(this.#rowType);
    return settled.rows().map((row) => convert(row) as T);
  }

  async wait(): Promise<void> {
    this.#awaited = true;
    if (this.#isQuery && !this.#read) for await (const _ of this.#batches());
    await this.#run.done;
  }

  async stop(): Promise<void> {
    this.#awaited = true;
    // A clean stop would wait for the reader, who may be the caller.
    if (this.#isQuery) this.#run.cancelLast();
    this.#run.stop();
    await this.#run.done;
  }

  async *#batches(): AsyncGenerator<Batch<Row>> {
    if (this.#read)
      throw new ValidationError('RESULT_ALREADY_READ', 'The rows of a result can be read only once.');
    this.#read = true;
    let finished = false;
    try {
      yield* this.#channel.batches();
      finished = true;
    } finally {
      await (finished ? this.#run.done : this.stop());
    }
  }
}
