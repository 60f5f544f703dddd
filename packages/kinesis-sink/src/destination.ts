import {
  DeliveryError,
  type Destination,
  type EntryFailure,
  type Key,
  type Limits,
  type Packing,
  type SinkControl,
  type Verdict,
} from '@millrace/async-sink-base';
import { isWithheld, parseReply, recycleReply, verdictOfCall } from '@millrace/aws-base';
import { defaultLogger, type Logger, messageOf, type RowKind } from '@millrace/core';
import type { KinesisSinkOptions, KinesisSinkValues } from './options.js';
import { Aggregate, AggregatePack } from './records/aggregate.js';
import type { Entry } from './records/entry.js';
import { EntryMaker } from './records/entry-maker.js';
import { Router } from './shards/router.js';
import type { ShardMap } from './shards/shard-map.js';
import type { StreamAddress } from './stream-address.js';
import { StreamClient } from './stream-client.js';

const MIB = 1024 * 1024;
const CALL_LIMITS = { maxBatchSize: 500, maxBatchSizeInBytes: 10 * MIB };

/** Worth waiting for, where a put would be told that the stream does not exist. */
class StreamNotReady extends Error {}

export class KinesisDestination<T> implements Destination<T, Entry> {
  readonly saved: EntryMaker<T>;
  readonly packing: Packing<Entry> | undefined;
  limits: Required<Limits> = { ...CALL_LIMITS, maxRecordSizeInBytes: MIB };
  readonly #values: KinesisSinkValues;
  readonly #stream: StreamClient;
  readonly #logger: Logger;
  readonly #hasKeys: boolean;
  // Set by `open`, which comes before every use.
  #router!: Router;

  constructor(address: StreamAddress, values: KinesisSinkValues, options: KinesisSinkOptions<T>) {
    this.saved = new EntryMaker(options);
    this.#values = values;
    this.#hasKeys = options.partitionKey !== undefined;
    this.#logger = options.logger ?? defaultLogger;
    this.#stream = new StreamClient(address, options, this.#logger);
    this.packing = values.aggregate
      ? {
          groupOf: (entry) => this.#router.groupOf(entry),
          start: () => new AggregatePack(this.#aggregateSize()),
          unpack: (aggregate) => (aggregate as Aggregate).unpack(),
        }
      : undefined;
  }

  get name(): string {
    return this.#stream.name;
  }

  async open(control: SinkControl): Promise<void> {
    const { aggregate, ordered, isolateHotShards, maxRecordSizeInBytes = MIB } = this.#values;
    const summary = await this.#stream.describe(control.signal);
    if (summary?.StreamStatus === 'CREATING') throw new StreamNotReady('the stream is still being created');
    if (summary?.RecordDistributionStrategy === 'AUTO' && (aggregate || ordered)) {
      const feature = ordered ? 'ordered mode' : 'aggregation';
      throw new DeliveryError(
        this.name,
        `${feature} needs partition keys, which its AUTO distribution ignores.`,
      );
    }
    // When the stream cannot be asked, the option is taken at its word.
    const recordLimit = summary ? (summary.MaxRecordSizeInKiB ?? 1024) * 1024 : maxRecordSizeInBytes;
    this.limits = {
      ...CALL_LIMITS,
      maxRecordSizeInBytes: Math.min(recordLimit, CALL_LIMITS.maxBatchSizeInBytes),
    };

    const listShards = this.#stream.listShards.bind(this.#stream, control.signal);
    const map = aggregate && this.#hasKeys ? await this.#shardsToAggregateBy(control.signal) : undefined;
    this.#router = new Router({ listShards, control, logger: this.#logger, isolateHotShards, map });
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

  orderingKey(entry: Entry): Key | undefined {
    return this.#values.ordered && !entry.hasRandomKey ? entry.key : undefined;
  }

  laneOf(entry: Entry): Key {
    return this.#router.laneOf(entry);
  }

  async submit(entries: readonly Entry[], signal: AbortSignal): Promise<EntryFailure[]> {
    const { put } = this.#stream;
    const reply = await put.send(entries, signal).catch((error) => {
      this.#router.observe(verdictOfCall(error) === 'throttled');
      throw error;
    });
    const failures: EntryFailure[] = put.failures(reply, entries.length);
    this.#router.observe(failures.some(({ verdict }) => verdict === 'throttled'));
    if (this.packing) failures.push(...(await this.#misrouted(entries, reply)));
    recycleReply(reply);
    return failures;
  }

  classify(error: unknown): Verdict {
    return error instanceof StreamNotReady ? 'transient' : verdictOfCall(error);
  }

  close(): void {
    this.#stream.close();
  }

  async #shardsToAggregateBy(signal: AbortSignal): Promise<ShardMap | undefined> {
    try {
      return await this.#stream.listShards(signal);
    } catch (error) {
      if (!isWithheld(error)) throw error;
      this.#logger.warn(`Only records with equal keys are aggregated. ${messageOf(error)}`);
      return undefined;
    }
  }

  #aggregateSize(): number {
    const { maxAggregateSizeInBytes, maxBatchSizeInBytes, maxRecordSizeInBytes = Infinity } = this.#values;
    return Math.min(
      maxAggregateSizeInBytes,
      maxBatchSizeInBytes,
      maxRecordSizeInBytes,
      this.limits.maxRecordSizeInBytes,
    );
  }

  async #misrouted(entries: readonly Entry[], reply: Buffer): Promise<EntryFailure[]> {
    const results = parseReply('PutRecords', reply).Records as { ShardId?: string; ErrorCode?: string }[];
    const misrouted: EntryFailure[] = [];
    for (const [index, entry] of entries.entries()) {
      const { ShardId: shardId = '', ErrorCode: failure } = results[index] ?? {};
      // An aggregate of one key goes where that key belongs, whatever the shards are.
      if (failure || !(entry instanceof Aggregate) || entry.keyCount === 1) continue;
      if (await this.#router.isReadable(entry, shardId)) continue;
      const reason = `an aggregate reached ${shardId}, which does not hold all its keys`;
      misrouted.push({ index, verdict: 'misrouted', reason });
    }
    return misrouted;
  }
}
