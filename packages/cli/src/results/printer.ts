import type { Batch, Row, Sink } from '@millrace/core';
import { writeOutput } from '../terminal/screen.js';

/** Turns a result's rows into what is printed. */
export interface Renderer {
  rows(batch: Batch<Row>): string | Uint8Array;
  end(): string;
}

/** A sink that prints to standard output. */
export class Printer implements Sink<Row> {
  readonly #renderer: Renderer;
  #written: Promise<void> = Promise.resolve();
  #closed = false;

  constructor(renderer: Renderer) {
    this.#renderer = renderer;
  }

  async writeBatch(batch: Batch<Row>): Promise<void> {
    if (batch.records.length > 0) await this.#print(this.#renderer.rows(batch));
  }

  flush(): Promise<void> {
    return this.#written;
  }

  close(): Promise<void> {
    if (this.#closed) return this.#written;
    this.#closed = true;
    return this.#print(this.#renderer.end());
  }

  abort(): void {
    this.#closed = true;
  }

  #print(data: string | Uint8Array): Promise<void> {
    if (data.length > 0) this.#written = writeOutput(data);
    return this.#written;
  }
}
