import type { Digest } from '../tally.js';
import type { ClientConfig, Workload } from '../workload.js';

/** Numbers by the heading of their column. */
export type Figures = Readonly<Record<string, number>>;

export const CPU = 'CPU µs/record';
export const RATE = 'records/s';
export const MEMORY = 'peak MB';
export const SERVER_LOAD = 'server busy %';

export interface Task extends Workload {
  readonly config: ClientConfig;
}

export interface Outcome {
  /** The rows that a reader decoded. What a writer delivers is tallied by the server. */
  readonly digest?: Digest;
  /** More columns, or replacements for the standard ones. */
  readonly figures?: Figures;
}

/** The measured work. */
export type Run = (task: Task) => Promise<Outcome> | Promise<void>;

export interface Contestant {
  readonly name: string;
  /** Targets compare the subject with the best peer. The floor moves bytes, not rows, and is not checked. */
  readonly role: 'subject' | 'variant' | 'peer' | 'floor';
  /** `path#export` of its `Run`, under `contestants/`. Only its own process imports it. */
  readonly run: string;
  /** Leaves it out of the other cases. */
  readonly only?: (workload: Workload) => boolean;
}

/** Which rows a run must deliver, and where. */
export type Delivery = 'read' | 'decoded' | 'written' | 'filtered' | 'none';

export interface Case {
  readonly label: string;
  readonly workload: Workload;
}

export interface Spread {
  readonly median: number;
  readonly min: number;
  readonly max: number;
}

export interface Result {
  readonly case: string;
  readonly contestant: string;
  readonly role: Contestant['role'];
  readonly figures: Readonly<Record<string, Spread>>;
}

/** A figure that follows from the results, with its target if it has one. */
export interface Finding {
  readonly text: string;
  readonly value: number;
  readonly atLeast?: number;
  readonly atMost?: number;
}

export interface Scenario {
  readonly name: string;
  readonly title: string;
  readonly delivery: Delivery;
  /** Runs against `@millrace/local` with AWS's rate limits, and not against replayed answers. */
  readonly rateLimited?: boolean;
  /** Skips the unmeasured first run that lets the JIT compiler settle. */
  readonly cold?: boolean;
  readonly nodeOptions?: readonly string[];
  readonly contestants: readonly Contestant[];
  cases(quick: boolean): Case[];
  findings(results: readonly Result[]): Finding[];
}
