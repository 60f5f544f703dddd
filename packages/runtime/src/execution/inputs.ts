interface Input {
  watermark: number;
  idle: boolean;
  ended: boolean;
}

/** The progress of the inputs of an operator or a sink, taken together. */
export class Inputs {
  readonly #inputs: Input[];

  constructor(count: number) {
    this.#inputs = Array.from({ length: count }, () => ({ watermark: -Infinity, idle: false, ended: false }));
  }

  get ended(): boolean {
    return this.#inputs.every(({ ended }) => ended);
  }

  /** The least watermark of the inputs that are neither idle nor ended. Undefined when there are none. */
  get watermark(): number | undefined {
    let least: number | undefined;
    for (const { watermark, idle, ended } of this.#inputs) {
      if (!idle && !ended) least = Math.min(least ?? watermark, watermark);
    }
    return least;
  }

  advance(index: number, watermark: number | undefined, idle: boolean): void {
    const input = this.#inputs[index] as Input;
    if (watermark !== undefined && watermark > input.watermark) input.watermark = watermark;
    input.idle = idle;
  }

  end(index: number): void {
    (this.#inputs[index] as Input).ended = true;
  }
}
