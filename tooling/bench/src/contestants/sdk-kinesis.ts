import { setTimeout as sleep } from 'node:timers/promises';
import { type _Record, Kinesis, type PutRecordsRequestEntry } from '@aws-sdk/client-kinesis';
import { NodeHttp2Handler } from '@smithy/node-http-handler';
import type { Row } from '../rows.js';
import { type ClientConfig, INPUT_STREAM, OUTPUT } from '../workload.js';

const RETRY_DELAY_MS = 100;

/** The Kinesis calls of a careful program on the plain SDK. */
export class PlainKinesis implements Disposable {
  readonly #client: Kinesis;

  constructor(config: ClientConfig) {
    // A handler of its own pools HTTP/2. The client's default opens a connection for every call.
    this.#client = new Kinesis({ ...config, requestHandler: new NodeHttp2Handler() });
  }

  /** Reads all shards at once, up to their tips. */
  async read(handle: (records: _Record[]) => unknown): Promise<void> {
    const { Shards = [] } = await this.#client.listShards({ StreamName: INPUT_STREAM });
    await Promise.all(Shards.map((shard) => this.#readShard(shard.ShardId, handle)));
  }

  /** One call's worth of entries, with the failed ones sent again. */
  async put(entries: PutRecordsRequestEntry[], stream = OUTPUT): Promise<void> {
    const { FailedRecordCount, Records = [] } = await this.#client.putRecords({
      StreamName: stream,
      Records: entries,
    });
    if (!FailedRecordCount) return;
    await sleep(RETRY_DELAY_MS);
    await this.put(
      entries.filter((_, index) => Records[index]?.ErrorCode),
      stream,
    );
  }

  [Symbol.dispose](): void {
    this.#client.destroy();
  }

  async #readShard(ShardId: string | undefined, handle: (records: _Record[]) => unknown): Promise<void> {
    const start = { StreamName: INPUT_STREAM, ShardId, ShardIteratorType: 'TRIM_HORIZON' } as const;
    let { ShardIterator } = await this.#client.getShardIterator(start);
    while (ShardIterator) {
      const page = await this.#client.getRecords({ ShardIterator });
      await handle(page.Records ?? []);
      ShardIterator = page.MillisBehindLatest === 0 ? undefined : page.NextShardIterator;
    }
  }
}

const utf8 = new TextDecoder();

export function toRow(record: _Record): Row {
  return JSON.parse(utf8.decode(record.Data));
}

export function toEntry(row: Row): PutRecordsRequestEntry {
  return { Data: Buffer.from(JSON.stringify(row)), PartitionKey: String(row.user_id) };
}
