import { type Batch, BatchBuilder, type Row, type RowKind } from '@millrace/core';

const ROWS_PER_BATCH = 4096;

export function isRetraction(kind: RowKind | undefined): boolean {
  return kind === '-U' || kind === '-D';
}

/** Collects the rows of an operator that can give far more than it takes, to hand them on in bounded batches. */
export class Output {
  #batch = new BatchBuilder<Row>();

  get full(): boolean {
    return this.#batch.records.length >= ROWS_PER_BATCH;
  }

  push(row: Row, kind?: RowKind): void {
    this.#batch.push(row, kind);
  }

  /** The changes that turn one row into another. Either may be absent. */
  change(before: Row | undefined, after: Row | undefined): void {
    if (before) this.push(before, after ? '-U' : '-D');
    if (after) this.push(after, before ? '+U' : '+I');
  }

  take(): Batch<Row> {
    const batch = this.#batch;
    this.#batch = new BatchBuilder();
    return batch;
  }
}
