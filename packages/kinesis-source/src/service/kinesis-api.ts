import {
  DescribeStreamCommand,
  DescribeStreamSummaryCommand,
  GetRecordsCommand,
  GetShardIteratorCommand,
  type KinesisClient,
  type Shard as ListedShard,
  ListShardsCommand,
  type StartingPosition,
} from '@aws-sdk/client-kinesis';
import { type AwsConnection, type DirectCall, parseReply, ReplyShapeError } from '@millrace/aws-base';
import { HASH_KEYS } from '../reading/assigners.js';
import type { Shard, ShardChannel, StreamDescription } from '../reading/contracts.js';
import { CLOCK_GRAIN_MS } from '../reading/server-clock.js';
import { type RecordsReply, scanRecordsReply } from '../records/scan-reply.js';
import { isInsideRecord, isRecordPosition, type OpenPosition } from '../state/position.js';
import type { PollingApi, ShardIterator } from './polling-feed.js';
import { isNamed } from './retry.js';

const HOUR_MS = 3_600_000;
const TIMESTAMP_PATIENCE_MS = 1500;

export function startingPositionOf(position: OpenPosition): StartingPosition {
  if (isRecordPosition(position)) {
    const Type = isInsideRecord(position) ? 'AT_SEQUENCE_NUMBER' : 'AFTER_SEQUENCE_NUMBER';
    return { Type, SequenceNumber: position.sequenceNumber };
  }
  const { timestamp } = position;
  return timestamp === undefined
    ? { Type: 'TRIM_HORIZON' }
    : { Type: 'AT_TIMESTAMP', Timestamp: new Date(timestamp) };
}

/**
 * Starts from a position. A host clock that is ahead by less than shows makes "now" a time in the
 * server's future, which it refuses; the start then moves back by that much.
 */
export async function startFrom<R>(
  from: StartingPosition,
  start: (from: StartingPosition) => Promise<R>,
): Promise<R> {
  try {
    return await start(from);
  } catch (error) {
    if (!from.Timestamp || !isNamed(error, 'InvalidArgumentException')) throw error;
    return start({ ...from, Timestamp: new Date(from.Timestamp.getTime() - CLOCK_GRAIN_MS) });
  }
}

/** The calls on one Kinesis stream, each made once and with its reply's shape checked. */
export class KinesisApi implements PollingApi {
  readonly connection: AwsConnection<KinesisClient>;
  readonly name: string;
  /** Known from the start only if the user gave it. */
  arn: string | undefined;
  #getIterator: DirectCall | undefined;
  #getRecords: DirectCall | undefined;

  constructor(connection: AwsConnection<KinesisClient>, name: string, arn?: string) {
    this.connection = connection;
    this.name = name;
    this.arn = arn;
  }

  /** AWS prefers the ARN, and some emulators need the name. */
  get #address(): { StreamName: string; StreamARN: string | undefined } {
    return { StreamName: this.name, StreamARN: this.arn };
  }

  async describe(
    operation: 'DescribeStream' | 'DescribeStreamSummary',
    signal: AbortSignal,
  ): Promise<StreamDescription> {
    const { connection } = this;
    const described =
      operation === 'DescribeStream'
        ? (await connection.send(new DescribeStreamCommand({ ...this.#address, Limit: 1 }), { signal }))
            .StreamDescription
        : (await connection.send(new DescribeStreamSummaryCommand(this.#address), { signal }))
            .StreamDescriptionSummary;
    if (!described) throw new ReplyShapeError(operation, 'it describes no stream');
    this.arn ??= described.StreamARN;
    return {
      arn: described.StreamARN ?? this.arn ?? '',
      createdAt: described.StreamCreationTimestamp?.getTime() ?? 0,
      retentionMs: (described.RetentionPeriodHours ?? 24) * HOUR_MS,
    };
  }

  async listShards(
    token: string | undefined,
    signal: AbortSignal,
  ): Promise<{ shards: Shard[]; next?: string }> {
    // The service refuses anything beside a token.
    const command = new ListShardsCommand(token ? { NextToken: token } : this.#address);
    const { Shards, NextToken } = await this.connection.send(command, { signal });
    if (!Shards) throw new ReplyShapeError('ListShards', 'it has no list of shards');
    return { shards: Shards.map((listed) => this.#shardOf(listed)), next: NextToken };
  }

  async getIterator({ shard, position, signal }: ShardChannel): Promise<ShardIterator> {
    const ask = (from: StartingPosition, timeoutMs?: number): Promise<string> =>
      startFrom(from, async ({ Type, SequenceNumber, Timestamp }) => {
        const input = { ...this.#address, ShardId: shard.shardId, ShardIteratorType: Type };
        // The direct path halves what each shard costs at start-up.
        this.#getIterator ??= this.connection.direct(new GetShardIteratorCommand(input));
        const body = JSON.stringify({
          ...input,
          StartingSequenceNumber: SequenceNumber,
          Timestamp: Timestamp && Timestamp.getTime() / 1000,
        });
        const reply = await this.#getIterator(Buffer.from(body), { signal, timeoutMs });
        const { ShardIterator } = parseReply('GetShardIterator', reply);
        if (typeof ShardIterator !== 'string')
          throw new ReplyShapeError('GetShardIterator', 'it has no iterator');
        return ShardIterator;
      });
    const from = startingPositionOf(position);
    if (!from.Timestamp) return { iterator: await ask(from) };

    // kinesalite never answers for a time after a shard's last record. A server that twice keeps
    // silent on a time, yet answers for the oldest record in between, is read from there instead.
    const askForTime = (): Promise<string | undefined> =>
      ask(from, TIMESTAMP_PATIENCE_MS).catch((error: unknown) =>
        isNamed(error, 'TimeoutError') ? undefined : Promise.reject(error),
      );
    const first = await askForTime();
    if (first) return { iterator: first };
    const oldest = await ask({ Type: 'TRIM_HORIZON' });
    const second = await askForTime();
    return second ? { iterator: second } : { iterator: oldest, notBefore: from.Timestamp.getTime() };
  }

  async getRecords(iterator: string, limit: number, signal: AbortSignal): Promise<RecordsReply> {
    const input = { ShardIterator: iterator, Limit: limit, StreamARN: this.arn };
    this.#getRecords ??= this.connection.direct(new GetRecordsCommand(input));
    return scanRecordsReply(await this.#getRecords(Buffer.from(JSON.stringify(input)), { signal }));
  }

  #shardOf({
    ShardId,
    ParentShardId,
    AdjacentParentShardId,
    HashKeyRange,
    SequenceNumberRange,
  }: ListedShard): Shard {
    if (!ShardId) throw new ReplyShapeError('ListShards', 'a shard lacks its id');
    return {
      stream: this.name,
      shardId: ShardId,
      parentIds: [ParentShardId, AdjacentParentShardId].flatMap((id) => id || []),
      startingHashKey: BigInt(HashKeyRange?.StartingHashKey ?? 0),
      endingHashKey: BigInt(HashKeyRange?.EndingHashKey ?? HASH_KEYS - 1n),
      closed: Boolean(SequenceNumberRange?.EndingSequenceNumber),
    };
  }
}
