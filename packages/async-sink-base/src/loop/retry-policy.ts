import { backoffDelay, isMillraceError, isValidationError, messageOf } from '@millrace/core';
import type { Destination, Verdict } from '../destination.js';
import { DeliveryError } from '../errors.js';
import type { Settings } from '../options.js';
import type { Ledger, Trouble } from './ledger.js';

const WARN_AT_ATTEMPT = 3;
const WARN_AT_THROTTLED_ATTEMPT = 10;
const WARN_EVERY_MS = 30_000;

/** Why an entry, a request or the start failed. */
export interface Failure {
  readonly verdict: Verdict;
  readonly reason: string;
  /** What was thrown, when the whole call failed. */
  readonly cause?: unknown;
}

/** A failure that is not retried. With a `deadLetter` reason it need not stop the sink. */
export interface Final {
  readonly error: Error;
  readonly deadLetter?: 'refused' | 'retries-exhausted';
}

/** Decides whether and when a failure is retried, and reports those that last. */
export class RetryPolicy {
  readonly #destination: Pick<Destination<never, unknown>, 'name' | 'classify'>;
  readonly #settings: Settings;
  readonly #ledger: Pick<Ledger<unknown>, 'count'>;
  #warnedAt = -Infinity;
  #closingSince = Infinity;
  /** When a record last got its outcome. */
  #progressAt = -Infinity;

  constructor(
    destination: Pick<Destination<never, unknown>, 'name' | 'classify'>,
    settings: Settings,
    ledger: Pick<Ledger<unknown>, 'count'>,
  ) {
    this.#ledger = ledger;
    this.#destination = destination;
    this.#settings = settings;
  }

  beginClosing(now: number): void {
    this.#closingSince = now;
  }

  noteProgress(now: number): void {
    this.#progressAt = now;
  }

  /** The failure that a thrown error stands for. */
  interpret(cause: unknown): Failure {
    const verdict = this.#destination.classify?.(cause) ?? (isValidationError(cause) ? 'fatal' : 'transient');
    const named = cause instanceof Error && cause.name !== 'Error' && !isMillraceError(cause);
    const message = messageOf(cause);
    return {
      verdict,
      reason: named && message !== cause.name ? `${cause.name}: ${message}` : message,
      cause,
    };
  }

  /** The delay after so many failures in a row. */
  delay(failures: number): number {
    const { retryBaseDelayMs: baseMs, retryMaxDelayMs: maxMs, clock } = this.#settings;
    const delay = backoffDelay({ baseMs, maxMs }, failures - 1, () => clock.random());
    // A closing sink makes its last try when its time is up.
    const left = this.#closingDeadline() - clock.now();
    return left > 0 ? Math.min(delay, left) : delay;
  }

  /** Adds the failure to `trouble`. Gives nothing when another try is due. */
  judge(trouble: Trouble, failure: Failure, now: number): Final | undefined {
    const { failOnError, maxAttempts = Infinity, retryTimeoutMs } = this.#settings;
    const { verdict } = failure;
    trouble.attempts++;
    trouble.since = verdict === 'throttled' ? undefined : (trouble.since ?? now);

    if (verdict === 'fatal') return { error: this.#error(failure) };
    if (failOnError && verdict !== 'misrouted') {
      return { error: this.#error(failure, 'fail-on-error is set, so nothing is retried') };
    }
    if (verdict === 'refused') return { error: this.#error(failure), deadLetter: 'refused' };
    if (trouble.attempts >= maxAttempts || now - (trouble.since ?? Infinity) >= retryTimeoutMs) {
      const error = this.#error(failure, `gave up after ${trouble.attempts} attempts`);
      // An outage is no fault of the records, so it does not empty the sink into the dead letters.
      return 'cause' in failure ? { error } : { error, deadLetter: 'retries-exhausted' };
    }
    // A service that throttles, but has lately taken records, is healthy and will take the rest.
    const isHealthy = verdict === 'throttled' && now - this.#progressAt < retryTimeoutMs;
    if (now >= this.#closingDeadline() && !isHealthy) {
      const { count } = this.#ledger;
      const left = `${count} ${count === 1 ? 'record' : 'records'} not delivered`;
      return { error: this.#error(failure, `gave up closing, with ${left}`) };
    }
    this.#warn(trouble, failure, now);
    return undefined;
  }

  #closingDeadline(): number {
    return Math.max(this.#closingSince, this.#progressAt) + this.#settings.closeTimeoutMs;
  }

  #warn({ attempts }: Trouble, { verdict, reason }: Failure, now: number): void {
    const threshold = verdict === 'throttled' ? WARN_AT_THROTTLED_ATTEMPT : WARN_AT_ATTEMPT;
    if (attempts < threshold || now - this.#warnedAt < WARN_EVERY_MS) return;
    this.#warnedAt = now;
    this.#settings.logger.warn(
      `Writing to ${this.#destination.name} keeps failing, and is retried: ${reason}`,
      { attempts, subtask: this.#settings.subtask?.index },
    );
  }

  #error({ reason, cause }: Failure, why?: string): Error {
    if (why === undefined && isMillraceError(cause)) return cause;
    const text = why === undefined ? reason : `${reason} (${why})`;
    return new DeliveryError(this.#destination.name, text, cause === undefined ? undefined : { cause });
  }
}
