// The parts of Lambda's own types that a handler uses. Those of `@types/aws-lambda` fit them.

export interface KinesisEventRecord {
  /** The shard's id, a colon, and the sequence number. */
  readonly eventID: string;
  /** The stream's ARN, or a fan-out consumer's. */
  readonly eventSourceARN: string;
  readonly kinesis: {
    /** In base64. */
    readonly data: string;
    readonly sequenceNumber: string;
    readonly partitionKey?: string;
    /** Epoch seconds, with a fraction. */
    readonly approximateArrivalTimestamp?: number;
  };
}

/** A batch from a mapping, or a failed one as an S3 on-failure destination holds it. */
export type KinesisEvent = { readonly Records: readonly KinesisEventRecord[] } | { readonly payload: string };

export interface LambdaContext {
  getRemainingTimeInMillis(): number;
}

/** Empty when all is acknowledged. Otherwise it names the sequence number to retry from. */
export interface BatchResponse {
  batchItemFailures: { itemIdentifier: string }[];
}

/** Without a context, as in a test, there is no deadline. */
export type KinesisHandler = (event: KinesisEvent, context?: LambdaContext) => Promise<BatchResponse>;
