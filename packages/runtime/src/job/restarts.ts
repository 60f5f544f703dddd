import { backoffDelay } from '@millrace/core';
import type { JobSettings } from './options.js';

/** Told of each failure. Gives the wait before the restart, or undefined to let the job fail. */
export type RestartStrategy = (now: number) => number | undefined;

function fixedDelay({ restartAttempts = Infinity, restartDelayMs }: JobSettings): RestartStrategy {
  let restarts = 0;
  return () => (restarts++ < restartAttempts ? restartDelayMs : undefined);
}

function exponentialDelay(settings: JobSettings): RestartStrategy {
  const backoff = {
    baseMs: settings.initialBackoffMs,
    maxMs: settings.maxBackoffMs,
    factor: settings.backoffMultiplier,
    jitter: settings.backoffJitter,
  };
  let restarts = 0;
  let restartedAt = -Infinity;
  return (now) => {
    if (now - restartedAt >= settings.resetBackoffMs) restarts = 0;
    if (restarts >= (settings.attemptsBeforeReset ?? Infinity)) return undefined;
    const delay = backoffDelay(backoff, restarts++);
    restartedAt = now + delay;
    return delay;
  };
}

function failureRate(settings: JobSettings): RestartStrategy {
  let failures: number[] = [];
  return (now) => {
    failures = [...failures.filter((time) => now - time < settings.failureRateIntervalMs), now];
    return failures.length <= settings.maxFailuresPerInterval ? settings.failureRateDelayMs : undefined;
  };
}

/** `ends` says that the run has an end of its own, so that someone is waiting for its outcome. */
export function restartStrategy(settings: JobSettings, ends: boolean): RestartStrategy {
  const unset = ends && settings.restartAttempts === undefined ? 'none' : 'fixed-delay';
  switch (settings.restartStrategy ?? unset) {
    case 'none':
      return () => undefined;
    case 'fixed-delay':
      return fixedDelay(settings);
    case 'exponential-delay':
      return exponentialDelay(settings);
    case 'failure-rate':
      return failureRate(settings);
  }
}
