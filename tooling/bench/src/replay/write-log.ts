import { hash } from 'node:crypto';
import { createRequire } from 'node:module';
import { parseRow, type Row, rowOfFields } from '../rows.js';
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

/** Acknowledges writes with as little work as a true answer takes, and keeps them to be read after the run. */
export class WriteLog {
  readonly #shards: bigint;
  readonly #recordBodies: Buffer[] = [];
  readonly #itemBodies: Buffer[] = [];
  readonly #resultByKey = new Map<string, string>();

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
    return `{"FailedRecordCount":0,"Records":[${results.join(',')}]}`;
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

  *rows(format: Format): Generator<Row> {
    for (const body of this.#recordBodies) {
      for (const { Data } of JSON.parse(body.toString()).Records as Entry[]) {
        for (const { data } of deaggregate(Data))
          yield parseRow(Buffer.from(data, 'base64').toString(), format);
      }
    }
    for (const body of this.#itemBodies) {
      for (const { PutRequest } of JSON.parse(body.toString()).RequestItems[OUTPUT]) {
        const { user_id, item_id, category_id, behavior, ts } = PutRequest.Item;
        yield rowOfFields([user_id.N, item_id.N, category_id.N, behavior.S, ts.S]);
      }
    }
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

/** The records in an aggregate, or a plain record by itself. */
function deaggregate(data: string): { data: string }[] {
  let found: { data: string }[] = [];
  deaggregateSync({ data }, true, (error, records) => {
    if (error) throw error;
    found = records;
  });
  return found;
}
