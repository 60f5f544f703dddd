import {
  DescribeDeliveryStreamCommand,
  FirehoseClient,
  PutRecordBatchCommand,
} from '@aws-sdk/client-firehose';
import {
  type Destination,
  type EntryFailure,
  encoderOf,
  type Packing,
  type SinkControl,
  type Verdict,
} from '@millrace/async-sink-base';
import {
  AwsCallError,
  AwsConnection,
  BatchPut,
  isWithheld,
  recycleReply,
  verdictOfCall,
} from '@millrace/aws-base';
import type { RowKind } from '@millrace/core';
import { type Entry, EntryMaker, writeEntry } from './entries.js';
import { FIREHOSE, type FirehoseSinkOptions, type FirehoseSinkValues, LIMITS } from './options.js';

export class FirehoseDestination<T> implements Destination<T, Entry> {
  readonly limits = LIMITS;
  readonly saved: EntryMaker<T>;
  readonly packing: Packing<Entry> | undefined;
  readonly #target: { readonly DeliveryStreamName: string };
  readonly #connection: AwsConnection<FirehoseClient>;
  readonly #put: BatchPut<Entry>;
  #region: string | undefined;

  constructor(values: FirehoseSinkValues, options: FirehoseSinkOptions<T>) {
    this.saved = new EntryMaker(encoderOf(options.serialize), values);
    this.packing = values.pack ? { groupOf: () => 0, start: () => this.saved.startPack() } : undefined;
    this.#target = { DeliveryStreamName: values.deliveryStream };
    this.#connection = new AwsConnection(FirehoseClient, FIREHOSE, options, { logger: options.logger });
    this.#region = this.#connection.region;
    this.#put = new BatchPut(
      this.#connection.direct(new PutRecordBatchCommand({ ...this.#target, Records: [] })),
      {
        operation: 'PutRecordBatch',
        target: this.#target,
        writeEntry,
        results: 'RequestResponses',
        failedCount: 'FailedPutCount',
        success: ['RecordId'],
      },
    );
  }

  get name(): string {
    return `Firehose stream '${this.#target.DeliveryStreamName}'${this.#region ? ` in ${this.#region}` : ''}`;
  }

  async open({ signal, hasRecords }: SinkControl): Promise<void> {
    await this.#connection.open({ signal });
    this.#region = await this.#connection.client.config.region();
    if (hasRecords) return;
    try {
      await this.#connection.send(new DescribeDeliveryStreamCommand(this.#target), { signal });
    } catch (cause) {
      // The call only shows a missing stream early. Writing needs neither its permission nor its small quota.
      if (isWithheld(cause) || verdictOfCall(cause) === 'throttled') return;
      throw new AwsCallError('DescribeDeliveryStream', this.name, cause);
    }
  }

  toEntry(record: T, kind: RowKind): Entry {
    return this.saved.make(record, kind);
  }

  recycle(entry: Entry): void {
    this.saved.recycle(entry);
  }

  sizeOf(entry: Entry): number {
    return entry.size;
  }

  async submit(entries: readonly Entry[], signal: AbortSignal): Promise<EntryFailure[]> {
    const reply = await this.#put.send(entries, signal).catch((cause) => {
      throw new AwsCallError('PutRecordBatch', this.name, cause);
    });
    const failures = this.#put.failures(reply, entries.length);
    recycleReply(reply);
    return failures;
  }

  classify(error: unknown): Verdict {
    return verdictOfCall(error);
  }

  close(): void {
    this.#connection.close();
  }
}
