import { CPU, type Figures, RATE } from './scenario.js';

/**
 * The part of a run that is measured. Before it the compiler is still at work, and after it the
 * buffers run empty. A second run in a warm process would not do: new connectors are compiled anew.
 */
export const STEADY_PART = { from: 0.3, to: 0.8 };

/** Where a run stood at one moment. */
export interface Reading {
  readonly records: number;
  readonly cpuSeconds: number;
  readonly seconds: number;
}

export function readingOf(records: number, cpuSeconds = ownCpuSeconds()): Reading {
  return { records, cpuSeconds, seconds: performance.now() / 1000 };
}

function ownCpuSeconds(): number {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

export function figuresBetween(start: Reading, end: Reading): Figures {
  const records = end.records - start.records;
  return {
    [CPU]: ((end.cpuSeconds - start.cpuSeconds) * 1e6) / records,
    [RATE]: records / (end.seconds - start.seconds),
  };
}

/** Takes a reading as this process enters the steady part of its run, and another as it leaves it. */
export class Meter {
  readonly #total: number;
  #records = 0;
  #start: Reading | undefined;
  #end: Reading | undefined;

  constructor(total: number) {
    this.#total = total;
  }

  advance(records: number): void {
    this.#records += records;
    if (this.#start && this.#records >= this.#total * STEADY_PART.to) this.#end ??= readingOf(this.#records);
    if (this.#records >= this.#total * STEADY_PART.from) this.#start ??= readingOf(this.#records);
  }

  /** Undefined if the run reported too little progress. */
  figures(): Figures | undefined {
    return this.#start && this.#end && figuresBetween(this.#start, this.#end);
  }
}
