import type { Logger, Metrics } from '../support/index.js';

export type Json =
  null | boolean | number | string | readonly Json[] | { readonly [key: string]: Json | undefined };

/** Which of a job's processes this is. `index` counts from 0. */
export interface Subtask {
  readonly index: number;
  readonly count: number;
}

/** What a job gives each source and sink when it builds them. A typed connector takes what it uses as options. */
export interface TaskContext {
  readonly subtask: Subtask;
  /** Already labelled with the source's or sink's name. */
  readonly metrics: Metrics;
  readonly logger: Logger;
}
