import {
  type Batch,
  type Json,
  option,
  type ReadOptions,
  type Row,
  type Source,
  type SourceFactory,
  ValidationError,
} from '@millrace/core';

const options = {
  from: option.integer({ key: 'from', required: true, min: 1, max: 1_000_000, text: 'The first number.' }),
};

class Countdown implements Source<Row> {
  readonly bounded = true;
  #next: number;

  constructor(from: number) {
    this.#next = from;
  }

  async *read({ state, signal }: ReadOptions = {}): AsyncGenerator<Batch<Row>> {
    if (typeof state === 'number') this.#next = state;
    // The position moves before the yield, since a snapshot must cover all that was handed out.
    while (this.#next > 0 && !signal?.aborted) yield { records: [[this.#next--]] };
  }

  snapshot(): Json {
    return this.#next;
  }
}

/** Listed under `millrace.factories` in package.json, which is how Millrace finds it. */
export const countdownFactory: SourceFactory<typeof options> = {
  kind: 'source',
  identifier: 'countdown',
  options,
  usesFormat: false,

  plan(table) {
    const [column, another] = table.rowType.fields;
    if (column?.type.kind !== 'INT' || another)
      throw new ValidationError('INVALID_COUNTDOWN', 'A countdown table has one column, of type INT.');
    return {
      changelog: 'append',
      bounded: true,
      // Of several subtasks only the first counts, or each number would come several times.
      create: ({ subtask }) => new Countdown(subtask.index === 0 ? table.options.from : 0),
    };
  },
};
