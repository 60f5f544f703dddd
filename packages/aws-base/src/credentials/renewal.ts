import { type Logger, MillraceError } from '@millrace/core';
import type { AwsCredentials } from '../config/types.js';
import { CredentialsError, reasonOf } from '../errors/errors.js';
import type { Fetch } from './provider.js';

const RENEW_AHEAD_MS = 300_000;
const RETRY_AFTER_MS = 10_000;

/** Five minutes before the end, or halfway through a shorter life. */
function renewalTime({ expiration }: AwsCredentials, now: number): number {
  if (!expiration) return Number.POSITIVE_INFINITY;
  const life = expiration.getTime() - now;
  // Credentials that are born expired mean that our clock is ahead. The service will say when they end.
  return life > 0 ? now + Math.max(life - RENEW_AHEAD_MS, life / 2) : now + RETRY_AFTER_MS;
}

/** Keeps credentials until shortly before they expire. A failed renewal is borne while the old ones last. */
export function withRenewal(fetch: Fetch, logger: Logger): Fetch {
  let current: AwsCredentials | undefined;
  let renewAt = 0;
  let pending: Promise<AwsCredentials> | undefined;

  const renew = async (forceRefresh: boolean): Promise<AwsCredentials> => {
    try {
      current = await fetch({ forceRefresh });
      renewAt = renewalTime(current, Date.now());
      return current;
    } catch (cause) {
      if (!current) throw cause;
      const endsAt = current.expiration?.getTime() ?? 0;
      if (!forceRefresh && Date.now() < endsAt) {
        logger.warn(`AWS credentials could not be renewed yet: ${reasonOf(cause)}`);
        renewAt = Math.min(endsAt, Date.now() + RETRY_AFTER_MS);
        return current;
      }
      // A source that gave credentials before is likely to come back. A refusal by STS is not.
      if (!(cause instanceof CredentialsError)) throw cause;
      throw new MillraceError('CREDENTIALS_NOT_RENEWED', cause.message, { cause });
    }
  };

  return async ({ forceRefresh = false } = {}) => {
    if (current && !forceRefresh && Date.now() < renewAt) return current;
    pending ??= renew(forceRefresh).finally(() => {
      pending = undefined;
    });
    return pending;
  };
}
