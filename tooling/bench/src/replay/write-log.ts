import { hash } from 'node:crypto';
import { EventEmitter, once } from 'node:events';
import { createRequire } from 'node:module';
import { cbor } from '@smithy/core/cbor';
import { parseRow, rowOfFields } from '../rows.js';
import { checksumOf, type Digest, Tally } from '../tally.js';
import { type Format, OUTPUT } from '../workload.js';

interface Entry {
  readonly Data: string;
  readonly PartitionKey: string;
  readonly ExplicitHashKey?: string;
}

type Deaggregate = (
  record: { data: string },
  verify: boolean,
  done: (error: Error | undefined, records: { data: string }[]) => void,
) => void;

const { deaggregateSync }: { deaggregateSync: Deaggregate } = createRequire(import.meta.url)(
  'aws-kinesis-agg',
);

const PARTITION_KEY = /(?<="PartitionKey":")[^"]*/g;
const SEQUENCE_NUMBER = '49'.padEnd(56, '6');
/** As long as a real one. */
const FIREHOSE_RESULT = `{"RecordId":"${'r'.repeat(224)}"}`;
const MAX_CACHED_KEYS = 100_000;
/** The first bytes of a KPL aggregate, in base64. */
const AGGREGATE_START = '84maw';

/** Acknowledges writes with as little work as a true answer takes, and keeps them to be read after the run. */
export class WriteLog {
  readonly #shards: bigint;
  readonly #recordBodies: Buffer[] = [];
  readonly #cborPayloads: Uint8Array[] = [];
  readonly #itemBodies: Buffer[] = [];
  readonly #resultByKey = new Map<string, string>();
  readonly #progress = new EventEmitter();
  #kinesisRecords = 0;

  constructor(shards: number) {
    this.#shards = BigInt(shards);
  }

  /** Names each record's true shard, since a sink that follows the shard map checks it. */
  putRecords(body: Buffer): string {
    this.#recordBodies.push(body);
    const text = body.toString('latin1');
    const results = text.includes('"ExplicitHashKey"')
      ? (JSON.parse(text).Records as Entry[]).map(({ ExplicitHashKey, PartitionKey }) =>
          ExplicitHashKey ? this.#result(BigInt(ExplicitHashKey)) : this.#resultForKey(PartitionKey),
        )
      : (text.match(PARTITION_KEY) ?? []).map((key) => this.#resultForKey(key));
    return this.#acknowledge(results);
  }

  putRecordsInCbor(body: Buffer): string {
    const entries: { Data: Uint8Array; PartitionKey: string }[] = cbor.deserialize(body).Records;
    for (const { Data } of entries) this.#cborPayloads.push(Data);
    return this.#acknowledge(entries.map(({ PartitionKey }) => this.#resultForKey(PartitionKey)));
  }

  /** Waits until Kinesis has taken at least `count` records, and gives how many it has. */
  async reached(count: number): Promise<number> {
    while (this.#kinesisRecords < count) await once(this.#progress, 'put');
    return this.#kinesisRecords;
  }

  putRecordBatch(body: Buffer): string {
    this.#recordBodies.push(body);
    const results = (body.toString('latin1').match(/"Data"/g) ?? []).map(() => FIREHOSE_RESULT);
    return `{"Encrypted":false,"FailedPutCount":0,"RequestResponses":[${results.join(',')}]}`;
  }

  batchWriteItem(body: Buffer): string {
    this.#itemBodies.push(body);
    return '{"UnprocessedItems":{}}';
  }

  digest(format: Format): Digest {
    const tally = new Tally();
    // Long runs repeat their rows, and each distinct payload need be parsed only once.
    const checksums = new Map<string, number>();
    for (const payload of this.#payloads()) {
      const checksum = checksums.get(payload) ?? checksumOf(parseRow(atob(payload), format));
      checksums.set(payload, checksum);
      tally.add(checksum);
    }
    for (const body of this.#itemBodies) {
      for (const { PutRequest } of JSON.parse(body.toString()).RequestItems[OUTPUT]) {
        const { user_id, item_id, category_id, behavior, ts } = PutRequest.Item;
        tally.inspect(rowOfFields([user_id.N, item_id.N, category_id.N, behavior.S, ts.S]));
      }
    }
    return tally;
  }

  /** As base64. */
  *#payloads(): Generator<string> {
    for (const body of this.#recordBodies) {
      for (const { Data } of JSON.parse(body.toString()).Records as Entry[]) {
        if (Data.startsWith(AGGREGATE_START)) yield* deaggregate(Data).map(({ data }) => data);
        else yield Data;
      }
    }
    for (const { buffer, byteOffset, length } of this.#cborPayloads) {
      yield Buffer.from(buffer, byteOffset, length).toString('base64');
    }
  }

  #acknowledge(results: readonly string[]): string {
    this.#kinesisRecords += results.length;
    this.#progress.emit('put');
    return `{"FailedRecordCount":0,"Records":[${results.join(',')}]}`;
  }

  #resultForKey(key: string): string {
    let result = this.#resultByKey.get(key);
    if (result === undefined) {
      result = this.#result(BigInt(`0x${hash('md5', key)}`));
      if (this.#resultByKey.size < MAX_CACHED_KEYS) this.#resultByKey.set(key, result);
    }
    return result;
  }

  #result(hashKey: bigint): string {
    const shard = String((hashKey * this.#shards) >> 128n).padStart(12, '0');
    return `{"SequenceNumber":"${SEQUENCE_NUMBER}","ShardId":"shardId-${shard}"}`;
  }
}

function deaggregate(data: string): { data: string }[] {
  let found: { data: string }[] = [];
  deaggregateSync({ data }, true, (error, records) => {
    if (error) throw error;
    found = records;
  });
  return found;
}
