import {
  isMillraceError,
  isValidationError,
  type Logger,
  type Metrics,
  MillraceError,
  messageOf,
  ValidationError,
} from '@millrace/core';
import type { Job } from '@millrace/runtime';
import { type PlannedScript, type RunOptions, SqlError } from '@millrace/sql';
import { printResults } from '../results/output.js';
import { openStore } from '../stores.js';
import { canShowStatus } from '../terminal/screen.js';
import { measure, reportProgress } from './progress.js';

export interface ExecutionContext {
  readonly logger: Logger;
  readonly metrics: Metrics;
  /** False when standard error is not for a status line, although it may be a terminal. */
  readonly statusLine: boolean;
}

/** One run of a planned script, with its results printed and its progress shown. */
export class Execution {
  readonly jobs: Job[] = [];
  readonly #stopping = new AbortController();
  readonly #context: ExecutionContext;

  constructor(context: ExecutionContext) {
    this.#context = context;
  }

  get cancelled(): boolean {
    return this.jobs.some((job) => job.status().state === 'cancelled');
  }

  async run(script: PlannedScript, options: RunOptions): Promise<void> {
    const { logger, metrics, statusLine } = this.#context;
    using _progress = reportProgress(
      () => measure(this.jobs, metrics),
      statusLine && canShowStatus(),
      logger,
    );
    const onJob = (job: Job): void => void this.jobs.push(job);
    try {
      await script.run({
        ...options,
        metrics,
        openStore,
        output: printResults,
        signal: this.#stopping.signal,
        onJob,
      });
    } catch (error) {
      throw this.#withPlace(error);
    }
  }

  /** The first request stops cleanly. Another gives up on a stop that hangs. */
  requestStop(): void {
    if (this.#stopping.signal.aborted) for (const job of this.jobs) job.cancel().catch(() => {});
    this.#stopping.abort();
  }

  /** A connector names its stream or file. This adds the table, which only the job knows. */
  #withPlace(error: unknown): unknown {
    const node = this.jobs
      .map((job) => job.status())
      .find(({ lastError }) => lastError === error)?.failedNode;
    if (node === undefined || error instanceof SqlError) return error;
    const Kind = isValidationError(error) ? ValidationError : MillraceError;
    return new Kind(isMillraceError(error) ? error.code : 'JOB_FAILED', `In '${node}': ${messageOf(error)}`, {
      cause: error,
    });
  }
}
