import { isValidationError, MAX_TIMER_MS } from '@millrace/core';
import type { BatchResponse, KinesisEvent, KinesisHandler, LambdaContext } from '../contract.js';
import { DeadlineError } from '../errors.js';
import type { HandlerSettings } from '../options.js';
import { Delivery } from './delivery.js';
import { parseEvent, type Run } from './event.js';
import type { JobOpener, OpenJob } from './job.js';
import { SinkSet } from './sink-set.js';

// A frozen container cannot keep its connections alive, and a dead one would cost a whole timeout.
const LONGEST_IDLE_MS = 60_000;

/** Sinks, and the job that writes to them once it is open. */
interface Lease<T> {
  readonly sinks: SinkSet;
  job?: OpenJob<T>;
}

/** Rejects when the work is not done within `budgetMs`. Stopping the work is the caller's task. */
async function within(budgetMs: number, work: () => Promise<void>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  const deadline = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new DeadlineError(budgetMs)), Math.min(budgetMs, MAX_TIMER_MS));
  });
  await Promise.race([work(), deadline]).finally(() => clearTimeout(timer));
}

/** What a container keeps from one invocation to the next. */
class Container<T> {
  readonly #settings: HandlerSettings;
  readonly #open: JobOpener<T>;
  /** Only leases with everything acknowledged. Invocations that overlap each take their own. */
  readonly #idle: { readonly lease: Lease<T>; readonly since: number }[] = [];
  readonly #otherStreams = new Set<string>();

  constructor(settings: HandlerSettings, open: JobOpener<T>) {
    this.#settings = settings;
    this.#open = open;
  }

  async invoke(event: KinesisEvent, context: LambdaContext | undefined): Promise<BatchResponse> {
    const { reportBatchItemFailures, logger } = this.#settings;
    const { runs, isReplay } = parseEvent(event);
    const lease = this.#lease();
    const delivery = new Delivery(runs, lease.sinks, this.#settings);
    try {
      await within(this.#budgetMs(context), async () => {
        lease.job ??= await this.#open(lease.sinks);
        this.#warnOfOtherStreams(lease.job, runs);
        await delivery.deliver(lease.job);
      });
    } catch (cause) {
      const failure = delivery.failure(cause);
      lease.sinks.abort(cause);
      // A job that is wrong is no fault of a record's, and should show as the function's error.
      if (!failure || (!lease.job && isValidationError(cause))) throw cause;
      if (!reportBatchItemFailures || isReplay) throw failure;
      const { message, shardId, sequenceNumber } = failure;
      logger.error(message, { shardId, sequenceNumber });
      return { batchItemFailures: [{ itemIdentifier: sequenceNumber }] };
    }
    this.#idle.push({ lease, since: Date.now() });
    return { batchItemFailures: [] };
  }

  #lease(): Lease<T> {
    const cutoff = Date.now() - LONGEST_IDLE_MS;
    while (this.#idle[0] && this.#idle[0].since < cutoff) this.#idle.shift()?.lease.sinks.abort();
    return this.#idle.pop()?.lease ?? { sinks: new SinkSet() };
  }

  #budgetMs(context: LambdaContext | undefined): number {
    const remainingMs = context?.getRemainingTimeInMillis?.() ?? Infinity;
    return Math.max(remainingMs - this.#settings.deadlineMarginMs, remainingMs / 2);
  }

  #warnOfOtherStreams({ stream: expected }: OpenJob<T>, runs: readonly Run[]): void {
    for (const { stream } of runs.map(({ shard }) => shard)) {
      if (expected === undefined || stream === expected || this.#otherStreams.has(stream)) continue;
      this.#otherStreams.add(stream);
      this.#settings.logger.warn(
        `The job's table names the stream '${expected}', but is given records of '${stream}'.`,
      );
    }
  }
}

export function createHandler<T>(settings: HandlerSettings, open: JobOpener<T>): KinesisHandler {
  const container = new Container(settings, open);
  return (event, context) => container.invoke(event, context);
}
