import {
  DescribeStreamSummaryCommand,
  KinesisClient,
  ListShardsCommand,
  type ListShardsInput,
  PutRecordsCommand,
  type Shard,
  type StreamDescriptionSummary,
} from '@aws-sdk/client-kinesis';
import { AwsCallError, type AwsConfig, AwsConnection, BatchPut, isWithheld } from '@millrace/aws-base';
import type { Logger } from '@millrace/core';
import { KINESIS } from './options.js';
import { type Entry, writeEntry } from './records/entry.js';
import { ShardMap } from './shards/shard-map.js';
import type { StreamAddress } from './stream-address.js';

/** The calls that the sink makes on one stream. Their errors name the stream and its region. */
export class StreamClient {
  readonly put: BatchPut<Entry>;
  readonly #connection: AwsConnection<KinesisClient>;
  readonly #target: StreamAddress['target'];
  #region: string | undefined;

  constructor({ target, region }: StreamAddress, config: AwsConfig<KinesisClient>, logger: Logger) {
    this.#target = target;
    this.#connection = new AwsConnection(KinesisClient, KINESIS, config, { defaultRegion: region, logger });
    this.#region = this.#connection.region;
    const call = this.#connection.direct(new PutRecordsCommand({ ...target, Records: [] }));
    this.put = new BatchPut((body, options) => call(body, options).catch(this.#failed('PutRecords')), {
      operation: 'PutRecords',
      target,
      writeEntry,
      results: 'Records',
      failedCount: 'FailedRecordCount',
      success: ['SequenceNumber', 'ShardId'],
    });
  }

  get name(): string {
    return `Kinesis stream '${this.#target.StreamName}'${this.#region ? ` in ${this.#region}` : ''}`;
  }

  /** Checks that the stream exists. Gives nothing when it may not be described, since writing needs no more. */
  async describe(signal: AbortSignal): Promise<StreamDescriptionSummary | undefined> {
    await this.#connection.open({ signal });
    this.#region = await this.#connection.client.config.region();
    try {
      const reply = await this.#connection.send(new DescribeStreamSummaryCommand(this.#target), { signal });
      return reply.StreamDescriptionSummary;
    } catch (cause) {
      if (isWithheld(cause)) return undefined;
      throw new AwsCallError('DescribeStreamSummary', this.name, cause);
    }
  }

  async listShards(signal: AbortSignal): Promise<ShardMap> {
    const shards: Shard[] = [];
    // A call for a later page must carry the token alone.
    for (let input: ListShardsInput | undefined = this.#target; input; ) {
      const page: { Shards?: Shard[]; NextToken?: string } = await this.#connection
        .send(new ListShardsCommand(input), { signal })
        .catch(this.#failed('ListShards'));
      shards.push(...(page.Shards ?? []));
      input = page.NextToken ? { NextToken: page.NextToken } : undefined;
    }
    return new ShardMap(shards);
  }

  close(): void {
    this.#connection.close();
  }

  #failed(operation: string): (cause: unknown) => never {
    return (cause) => {
      throw new AwsCallError(operation, this.name, cause);
    };
  }
}
