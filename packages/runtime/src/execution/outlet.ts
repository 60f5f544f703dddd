import type { Batch } from '@millrace/core';
import { asNode } from './blame.js';

/** An operator or a sink, as its inputs see it. `input` tells them apart. */
export interface Consumer {
  readonly name: string;
  /** False once nothing that it is given can reach a sink. */
  readonly wanted: boolean;
  write(batch: Batch<unknown>, input: number): Promise<void>;
  advance(watermark: number | undefined, idle: boolean, input: number): Promise<void>;
  end(input: number): Promise<void>;
}

/** Hands the output of a source or an operator to all that read it. */
export class Outlet {
  readonly #edges: { readonly consumer: Consumer; readonly input: number }[] = [];

  get wanted(): boolean {
    return this.#edges.some(({ consumer }) => consumer.wanted);
  }

  connect(consumer: Consumer, input: number): void {
    this.#edges.push({ consumer, input });
  }

  async write(batch: Batch<unknown>): Promise<void> {
    if (batch.records.length > 0) await this.#toEach((consumer, input) => consumer.write(batch, input));
  }

  advance(watermark: number | undefined, idle = false): Promise<void> {
    return this.#toEach((consumer, input) => consumer.advance(watermark, idle, input));
  }

  end(): Promise<void> {
    return this.#toEach((consumer, input) => consumer.end(input));
  }

  async #toEach(call: (consumer: Consumer, input: number) => Promise<void>): Promise<void> {
    for (const { consumer, input } of this.#edges) {
      if (consumer.wanted) await asNode(consumer.name, () => call(consumer, input));
    }
  }
}
