import { MillraceError, ValidationError } from '@millrace/core';

/** The service refused a request, or the sink gave up retrying it. */
export class DeliveryError extends MillraceError {
  constructor(destination: string, reason: string, options?: ErrorOptions) {
    super('DELIVERY_FAILED', `Cannot write to ${destination}: ${reason}`, options);
  }
}

/** One record is above the size limit. The sink goes on. */
export class RecordTooLargeError extends MillraceError {
  readonly size: number;
  readonly limit: number;

  constructor(destination: string, size: number, limit: number) {
    super(
      'RECORD_TOO_LARGE',
      `A record of ${size} bytes is too large for ${destination}: the limit is ${limit}.`,
    );
    this.size = size;
    this.limit = limit;
  }
}

/** The sink was used after `close` or `abort`. */
export class SinkClosedError extends MillraceError {
  constructor(destination: string, how: 'closed' | 'aborted', options?: ErrorOptions) {
    super('SINK_CLOSED', `The sink for ${destination} was ${how}.`, options);
  }
}

/** What `restore` was given is damaged, newer, or from another kind of sink. */
export class SnapshotError extends ValidationError {
  constructor(reason: string, options?: ErrorOptions) {
    super('INVALID_SINK_SNAPSHOT', `Cannot restore the sink's snapshot: ${reason}`, options);
  }
}
