import { ACCOUNT_ID } from '../../support/environment.js';
import type { Json } from '../../support/fields.js';
import { ServiceError } from '../../support/service-error.js';
import type { Shard } from '../shard.js';
import type { Stream } from '../stream.js';

export const THROTTLED = 'ProvisionedThroughputExceededException';
export const HASH_KEY = /^(0|[1-9]\d{0,38})$/;

export function shardThrottled(stream: Stream, shard: Shard): ServiceError {
  return new ServiceError(THROTTLED, rateExceededMessage(stream, shard));
}

export function rateExceededMessage(stream: Stream, shard: Shard): string {
  return `Rate exceeded for shard ${shard.id} in stream ${stream.name} under account ${ACCOUNT_ID}.`;
}

/** To be called once a request is known to be valid, and before it has any effect. */
export function stopIfDryRun(input: Json): void {
  if (input.DryRun === true) {
    throw new ServiceError(
      'DryRunOperationException',
      'The request would have succeeded, but DryRun is set.',
    );
  }
}
