import { MillraceError, messageOf, ValidationError } from '@millrace/core';

/** Part of a batch was not delivered. `cause` says why. */
export class BatchFailedError extends MillraceError {
  readonly shardId: string;
  /** The first record that was not acknowledged. All before it were. */
  readonly sequenceNumber: string;

  constructor(shardId: string, sequenceNumber: string, cause: unknown) {
    super(
      'BATCH_FAILED',
      `The records of ${shardId} from sequence number ${sequenceNumber} on must be retried. ${messageOf(cause)}`,
      { cause },
    );
    this.shardId = shardId;
    this.sequenceNumber = sequenceNumber;
  }
}

export class DeadlineError extends MillraceError {
  constructor(waitedMs: number) {
    super(
      'DEADLINE_NEAR',
      `Gave up after ${Math.round(waitedMs)} ms, since the function was about to time out. If this repeats, check that the sinks can be reached and are not throttled, or raise the timeout.`,
    );
  }
}

export class EventError extends ValidationError {
  constructor(reason: string) {
    super('INVALID_EVENT', `This is not a Kinesis event: ${reason}.`);
  }
}
