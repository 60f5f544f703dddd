import { type Counter, type LogFields, type Metrics, MillraceError, sleep } from '@millrace/core';
import { type OpenPosition, timeOf } from '../state/position.js';
import { StreamProgress } from '../state/progress.js';
import { isSameStream, parseState } from '../state/source-state.js';
import { type ShardAssigner, subtaskOf } from './assigners.js';
import type { Shard, Start, StreamDescription, StreamService } from './contracts.js';
import { Lineage, newestId } from './lineage.js';
import type { ReadSession } from './read-session.js';
import { CLOCK_GRAIN_MS, ClockOffset } from './server-clock.js';
import { ShardReader } from './shard-reader.js';
import { coalesce } from './wakeup.js';

const PEER_POLL_MS = 250;
const CHILD_LISTINGS = 5;
const CHILD_LISTING_PAUSE_MS = 200;

interface Known {
  readonly progress: StreamProgress;
  readonly lineage: Lineage;
  /** The id of the newest shard in the first listing. */
  readonly newest: string;
}

/** Discovers one stream's shards, and starts a reader for each when its parents are done. */
export class StreamReader<T> {
  readonly service: StreamService;
  readonly metrics: Metrics;
  readonly bytesIn: Counter;
  readonly recordsIn: Counter;
  readonly readers = new Map<string, ShardReader<T>>();
  /** Lists the shards, and acts on what has changed. */
  readonly refresh = coalesce(() => this.#list());
  /** Fails if the stream is gone or was made again, so that no position is applied to another stream. */
  readonly verifyIdentity = coalesce(() => this.#verifyIdentity());
  readonly #session: ReadSession<T>;
  readonly #description: StreamDescription;
  readonly #assigner: ShardAssigner;
  /** Unset until the first listing. */
  #known: Known | undefined;
  #listedAt: number | undefined;
  #skewMs = 0;
  #pollsPeers = false;

  constructor(
    session: ReadSession<T>,
    service: StreamService,
    description: StreamDescription,
    assigner: ShardAssigner,
  ) {
    this.#session = session;
    this.service = service;
    this.#description = description;
    this.#assigner = assigner;
    const [, , , region = '', accountId = ''] = description.arn.split(':');
    this.metrics = session.context.metrics.group({ accountId, region, stream: service.name });
    this.bytesIn = this.metrics.counter('numBytesIn');
    this.recordsIn = this.metrics.counter('numRecordsIn');
  }

  get hasShards(): boolean {
    return this.#known !== undefined;
  }

  /** For shard readers, which exist only after the first listing. */
  get progress(): StreamProgress {
    return this.#known?.progress as StreamProgress;
  }

  /** A server time that is not before the start of the read. */
  get startedBy(): number {
    return this.#session.startedAt + (this.#skewMs === 0 ? 0 : this.#skewMs + CLOCK_GRAIN_MS);
  }

  /** Every shard is read to its end or its tip. */
  get isCaughtUp(): boolean {
    if (!this.#known) return false;
    for (const reader of this.readers.values()) if (reader.phase !== 'at-tip') return false;
    // The subtask that reads a newer shard's parent may have finished before the reshard.
    const { lineage, newest } = this.#known;
    return lineage.waitingIds.every((id) => id > newest);
  }

  serverNow(): number {
    return Date.now() + this.#skewMs;
  }

  isListed(shardId: string): boolean {
    return this.#known?.lineage.isListed(shardId) ?? false;
  }

  /** Waits a little for a listing to show a shard's children. Failing that, a later round finds them. */
  async awaitListed(shardIds: readonly string[]): Promise<void> {
    for (let round = 0; round < CHILD_LISTINGS && !shardIds.every((id) => this.isListed(id)); round++) {
      if (round > 0) await sleep(CHILD_LISTING_PAUSE_MS, this.#session.signal);
      await this.refresh();
    }
  }

  /** Call once all of the shard is handed out. */
  finish(reader: ShardReader<T>): void {
    this.progress.set(reader.shard.shardId, 'ENDED');
    this.readers.delete(reader.shard.shardId);
    if (reader.watermark) this.#session.eventTime?.shards.remove(reader.watermark);
    this.#session.context.peers?.requestCheckpoint();
    this.#startShards();
  }

  /** Drops what a reader has fetched ahead. Gives its successor, not yet started, at what was handed out. */
  rewind(reader: ShardReader<T>): ShardReader<T> {
    const { shard, watermark } = reader;
    reader.stop();
    const position = this.progress.get(shard.shardId) as OpenPosition;
    const successor = new ShardReader(this.#session, this, shard, position, watermark);
    this.readers.set(shard.shardId, successor);
    return successor;
  }

  reportExpiredShard(shardId: string, position: OpenPosition): void {
    const time = timeOf(position);
    this.#reportGap('A shard expired before it was read to its end. Any records left in it are lost.', {
      shardId,
      readUpTo: time && new Date(time).toISOString(),
    });
  }

  #reportGap(message: string, fields: LogFields = {}): void {
    this.metrics.counter('numGaps').value++;
    this.#session.context.logger.warn(message, { stream: this.service.name, ...fields });
  }

  async #verifyIdentity(): Promise<void> {
    if (isSameStream(await this.service.describe(this.#session.signal), this.#description)) return;
    throw new MillraceError(
      'STREAM_REPLACED',
      `Stream '${this.service.name}' was deleted and made again during the read. A restart reads the new stream from its start.`,
    );
  }

  async #list(): Promise<void> {
    const askedAt = Date.now();
    const shards = await this.service.listShards(this.#session.signal);
    if (shards.length === 0) return;
    const offset = new ClockOffset(askedAt, this.service.clockOffsetMs ?? 0);
    this.#skewMs = offset.ms;

    this.#known ??= await this.#begin(shards, offset);
    this.#session.signal.throwIfAborted();
    const { progress, lineage } = this.#known;
    this.#session.progress.set(progress.name, progress);
    for (const shardId of lineage.update(shards, this.#listedAt)) {
      if (this.readers.has(shardId)) continue;
      const position = progress.get(shardId);
      if (position && position !== 'ENDED') this.reportExpiredShard(shardId, position);
      progress.delete(shardId);
    }
    this.#listedAt = askedAt + this.#skewMs;
    for (const shard of shards) this.readers.get(shard.shardId)?.update(shard);
    this.#startShards();
    this.#session.wake();
  }

  async #begin(shards: readonly Shard[], offset: ClockOffset): Promise<Known> {
    const { context, definition, progress: saved, start } = this.#session;
    const { index, count } = context.subtask;
    const newest = newestId(shards);
    let progress = saved.get(this.service.name);
    if (progress && !isSameStream(progress, this.#description)) {
      this.#reportGap(
        'The stream is not the one that the saved positions belong to: it was deleted and made again, or lies elsewhere. It is read from its oldest record.',
        { savedArn: progress.arn },
      );
      progress = this.#freshProgress('TRIM_HORIZON', newest);
    }
    progress ??= this.#freshProgress(start === 'LATEST' ? await this.#agreeOnNow(offset) : start, newest);
    const owns = (shard: Shard): boolean => subtaskOf(this.#assigner, shard, count) === index;
    // Without peers there is no way to learn that another subtask has finished a parent.
    const awaits = (parent: Shard): boolean =>
      !definition.ignoresLineage && (context.peers !== undefined || owns(parent));
    return { progress, lineage: new Lineage(progress, owns, awaits), newest };
  }

  #freshProgress(start: Exclude<Start, 'LATEST'>, lastShardId: string): StreamProgress {
    const { arn, createdAt } = this.#description;
    const stream = { name: this.service.name, arn, createdAt, shards: {} };
    if (start === 'TRIM_HORIZON') return new StreamProgress(stream);
    return new StreamProgress({ ...stream, start: { timestamp: start, lastShardId } });
  }

  /** Subtasks share the earliest start, so that no key has a hole where it passes from one to another. */
  async #agreeOnNow(offset: ClockOffset): Promise<number> {
    await offset.refine(this.service, this.#session.signal);
    const now = Math.floor(this.#session.startedAt + offset.ms);
    const reports = await this.#session.context.peers?.exchange(`start:${this.service.name}`, now);
    return Math.min(now, ...(reports ?? []).map(({ value }) => (typeof value === 'number' ? value : now)));
  }

  #startShards(): void {
    if (!this.#known || this.#session.signal.aborted) return;
    const { progress, lineage } = this.#known;
    for (const shard of lineage.takeStartable()) {
      const position = progress.get(shard.shardId) as OpenPosition;
      this.#checkRetention(shard, position);
      const reader = new ShardReader(this.#session, this, shard, position);
      this.readers.set(shard.shardId, reader);
      reader.start();
    }
    if (!this.#pollsPeers && lineage.awaitedFromPeers().length > 0)
      this.#session.spawn(this.#pollPeers(lineage));
  }

  #checkRetention({ shardId }: Shard, position: OpenPosition): void {
    const readUpTo = this.#session.context.resumed ? timeOf(position) : undefined;
    const horizon = this.serverNow() - this.#description.retentionMs;
    if (readUpTo === undefined || readUpTo >= horizon) return;
    this.#reportGap(
      'The saved position is older than the stream retains. Any records between the two are lost.',
      {
        shardId,
        readUpTo: new Date(readUpTo).toISOString(),
        retainedFrom: new Date(horizon).toISOString(),
      },
    );
  }

  async #pollPeers(lineage: Lineage): Promise<void> {
    const { context, definition, signal } = this.#session;
    this.#pollsPeers = true;
    context.logger.info('Waiting for other subtasks to finish parent shards.', {
      stream: this.service.name,
      parents: lineage.awaitedFromPeers().join(', '),
    });
    while (lineage.awaitedFromPeers().length > 0) {
      const streams = ((await context.peers?.checkpointed()) ?? [])
        .flatMap((state) => parseState(state, definition.connector, definition.convertsLegacyState).streams)
        .filter((stream) => isSameStream(stream, this.#description));
      for (const id of lineage.awaitedFromPeers()) {
        if (streams.some(({ shards }) => shards[id] === 'ENDED')) this.progress.set(id, 'ENDED');
      }
      this.#startShards();
      await sleep(PEER_POLL_MS, signal);
    }
    this.#pollsPeers = false;
  }
}
