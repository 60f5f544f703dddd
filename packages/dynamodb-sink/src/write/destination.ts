import { DynamoDBClient } from '@aws-sdk/client-dynamodb';
import {
  DeliveryError,
  type Destination,
  type EntryFailure,
  type Key,
  type Limits,
  type Packing,
  type SavedForm,
  type SinkControl,
  type Verdict,
} from '@millrace/async-sink-base';
import { AwsConnection, classifyError, ReplyShapeError } from '@millrace/aws-base';
import type { Counter, RowKind } from '@millrace/core';
import { DYNAMODB, MAX_BATCH_SIZE, type Settings } from '../options.js';
import type { ItemKey } from './key.js';
import { KeyRules } from './key-rules.js';
import { Sequence, sequencing } from './sequence.js';
import { isRefusal, isRepeatedKey, TableClient } from './table-client.js';
import { MAX_ITEM_BYTES, toRequest, type Write, WriteMaker } from './write.js';

/** An item can grow ninefold as JSON, and a request may have 16 MB. */
const MAX_BATCH_ITEM_BYTES = 1_750_000;

const UNPROCESSED = 'BatchWriteItem left items unprocessed, for lack of capacity';

export type Entry = Write | Sequence;
export type Converter<T> = (maker: WriteMaker, record: T, kind: RowKind) => Write;

/** Chooses how writes travel: in batches by key, one by one under a condition, or in sequence when the key is unknown. */
export class DynamoDbDestination<T> implements Destination<T, Entry> {
  readonly name: string;
  readonly saved: SavedForm<Entry>;
  limits: Limits = {
    maxBatchSize: MAX_BATCH_SIZE,
    maxBatchSizeInBytes: MAX_BATCH_ITEM_BYTES,
    maxRecordSizeInBytes: MAX_ITEM_BYTES,
  };
  packing: Packing<Entry> | undefined;
  readonly #settings: Settings;
  readonly #convert: Converter<T>;
  readonly #connection: AwsConnection<DynamoDBClient>;
  readonly #maker: WriteMaker;
  readonly #client: TableClient;
  readonly #unprocessed: Counter;
  readonly #stale: Counter;
  readonly #suspects = new WeakSet<Write>();
  #rules: KeyRules;
  #control: SinkControl | undefined;

  constructor(settings: Settings, convert: Converter<T>) {
    const { aws, tableName, logger, metrics } = settings;
    this.#settings = settings;
    this.#convert = convert;
    this.#connection = new AwsConnection(DynamoDBClient, DYNAMODB, aws, { logger });
    const { region } = this.#connection;
    this.name = `DynamoDB table '${tableName}'${region ? ` in ${region}` : ''}`;
    this.#maker = new WriteMaker(this.name);
    this.#client = new TableClient(this.#connection, tableName, this.name, this.#maker);
    this.#rules = new KeyRules(settings, this.name);
    this.#unprocessed = metrics.counter('numRecordsSendPartialFailure');
    this.#stale = metrics.counter('numRecordsStale');
    this.saved = {
      kind: 'dynamodb',
      save: (entry) => toRequest(entry as Write),
      load: (saved) => this.#maker.fromRequest(saved),
    };
  }

  toEntry(record: T, kind: RowKind): Write {
    return this.#convert(this.#maker, record, kind);
  }

  check(entry: Entry): void {
    this.#rules.check(entry as Write);
  }

  recycle(entry: Entry): void {
    if (!(entry instanceof Sequence)) this.#maker.release(entry);
  }

  sizeOf(entry: Entry): number {
    return entry.size;
  }

  async open(control: SinkControl): Promise<void> {
    const { logger, maxBatchSize, versionAttribute } = this.#settings;
    this.#control = control;
    await this.#connection.open(control);
    this.#rules = new KeyRules(this.#settings, this.name, await this.#client.describeKey(control.signal));
    this.#rules.warnOfMismatch(this.#settings, logger);

    const isKeyless = !this.#rules.itemKey;
    if (isKeyless || versionAttribute !== undefined) this.limits = { ...this.limits, maxBatchSize: 1 };
    if (!isKeyless) return;
    if (versionAttribute === undefined)
      this.packing = sequencing(maxBatchSize, MAX_BATCH_ITEM_BYTES, this.#suspects);
    logger.warn(
      `The key of ${this.name} is unknown, so requests are sent one at a time, and a delete must hold the key alone. Declare the key, or allow dynamodb:DescribeTable.`,
    );
  }

  orderingKey(entry: Entry): Key | undefined {
    return this.#rules.itemKey ? (entry as Write).key : 0;
  }

  supersede(older: Entry, newer: Entry): Entry | undefined {
    return this.#rules.itemKey && this.#rules.supersede(older as Write, newer as Write);
  }

  async submit(entries: readonly Entry[]): Promise<readonly EntryFailure[] | undefined> {
    const [first] = entries;
    return first instanceof Sequence
      ? this.#sendSequence(first)
      : this.#sendWrites(entries as readonly Write[]);
  }

  classify(error: unknown): Verdict {
    const found = classifyError(error);
    if (found !== 'permanent') return found;
    return isRefusal(error) ? 'refused' : 'fatal';
  }

  close(): void {
    this.#connection.close();
  }

  async #sendWrites(writes: readonly Write[]): Promise<EntryFailure[]> {
    const { versionAttribute } = this.#settings;
    if (versionAttribute !== undefined) {
      const isWritten = await this.#client.writeUnlessOlder(
        writes[0] as Write,
        this.#rules.itemKey,
        versionAttribute,
      );
      if (!isWritten) this.#stale.value++;
      return [];
    }

    const key = this.#rules.itemKey as ItemKey;
    const unprocessed = await this.#client.writeBatch(writes, key).catch((cause: unknown) => {
      if (!isRepeatedKey(cause)) throw cause;
      throw new DeliveryError(this.name, `its key is not the declared one, (${key.names.join(', ')}).`, {
        cause,
      });
    });
    this.#unprocessed.value += unprocessed.length;
    // The reply has no positions, and may spell an item differently, so keys are compared.
    return unprocessed.map((write) => {
      const returned = this.#rules.keyOf(write);
      const index = writes.findIndex((sent) => sent.key === returned);
      if (index < 0) throw new ReplyShapeError('BatchWriteItem', 'one of its unprocessed items was not sent');
      return { index, verdict: 'throttled', reason: UNPROCESSED };
    });
  }

  async #sendSequence(sequence: Sequence): Promise<EntryFailure[]> {
    try {
      const unprocessed = await sequence.send(this.#client);
      this.#unprocessed.value += unprocessed;
      return unprocessed > 0 ? [{ index: 0, verdict: 'throttled', reason: UNPROCESSED }] : [];
    } catch (error) {
      if (sequence.writes.length === 1 || !isRefusal(error)) throw error;
      // Each write is tried again alone, so that only the bad one fails.
      this.#control?.repack(() => {
        for (const write of sequence.writes) this.#suspects.add(write);
      });
      return [{ index: 0, verdict: 'misrouted', reason: 'one item of a batch was refused' }];
    }
  }
}
