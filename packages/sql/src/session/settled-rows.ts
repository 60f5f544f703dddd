import type { Batch, Field, Row } from '@millrace/core';
import { isRetraction } from '../operators/output.js';
import { rowIdentity } from '../stateful/keys.js';

/** The rows that stand after a changelog, in the order of their last change. */
export class SettledRows {
  readonly #identity: (row: Row) => unknown;
  readonly #rows = new Map<number, Row>();
  /** Built at the first retraction, so that a result that only grows pays nothing for it. */
  #places: Map<unknown, number[]> | undefined;
  #next = 0;

  constructor(columns: readonly Field[]) {
    this.#identity = rowIdentity(columns);
  }

  apply({ records, kinds }: Batch<Row>): void {
    for (const [index, row] of records.entries()) {
      if (isRetraction(kinds?.[index])) this.#remove(row);
      else {
        this.#index(this.#next, row);
        this.#rows.set(this.#next++, row);
      }
    }
  }

  rows(): Row[] {
    return [...this.#rows.values()];
  }

  #index(place: number, row: Row): void {
    const key = this.#places && this.#identity(row);
    if (!this.#places?.get(key)?.push(place)) this.#places?.set(key, [place]);
  }

  #remove(row: Row): void {
    if (!this.#places) {
      this.#places = new Map();
      for (const [place, each] of this.#rows) this.#index(place, each);
    }
    const key = this.#identity(row);
    const places = this.#places.get(key) ?? [];
    this.#rows.delete(places.pop() ?? -1);
    if (places.length === 0) this.#places.delete(key);
  }
}
