export type Labels = Readonly<Record<string, string>>;

/** A count that only grows. Add to it once a batch. */
export interface Counter {
  value: number;
}

export interface MetricSample {
  readonly name: string;
  readonly kind: 'counter' | 'gauge';
  readonly labels: Labels;
  readonly value: number;
}

interface Entry extends Omit<MetricSample, 'value'> {
  readonly cell: { readonly value: number };
}

/** Counters and gauges under Flink's names. Nothing is pushed: exporters call `collect`. */
export class Metrics {
  #entries = new Map<string, Entry>();
  #labels: Labels = {};

  /** A view of the same registry that adds labels to whatever is made through it. */
  group(labels: Labels): Metrics {
    const view = new Metrics();
    view.#entries = this.#entries;
    view.#labels = { ...this.#labels, ...labels };
    return view;
  }

  /** The same name and labels give the same counter, so counts carry on across a job's restarts. */
  counter(name: string): Counter {
    const id = this.#id(name);
    const entry = this.#entries.get(id) ?? {
      name,
      kind: 'counter',
      labels: this.#labels,
      cell: { value: 0 },
    };
    this.#entries.set(id, entry);
    return entry.cell;
  }

  /** Registers a value that is read on demand. Returns the function that removes it. */
  gauge(name: string, read: () => number): () => void {
    const id = this.#id(name);
    const cell = {
      get value(): number {
        return read();
      },
    };
    this.#entries.set(id, { name, kind: 'gauge', labels: this.#labels, cell });
    return () => {
      if (this.#entries.get(id)?.cell === cell) this.#entries.delete(id);
    };
  }

  /** The current value of every metric that carries this view's labels. */
  collect(): MetricSample[] {
    const wanted = Object.entries(this.#labels);
    return [...this.#entries.values()]
      .filter(({ labels }) => wanted.every(([key, value]) => labels[key] === value))
      .map(({ cell, ...sample }) => ({ ...sample, value: cell.value }));
  }

  /** The sum of one metric over all its labels. */
  total(name: string): number {
    return this.collect().reduce((sum, sample) => (sample.name === name ? sum + sample.value : sum), 0);
  }

  #id(name: string): string {
    return JSON.stringify([name, Object.entries(this.#labels).sort()]);
  }
}
