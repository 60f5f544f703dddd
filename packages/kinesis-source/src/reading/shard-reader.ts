import { type Metrics, MillraceError, type PartitionWatermark, sleep } from '@millrace/core';
import { type AggregateRules, unpackAggregates } from '../records/aggregates.js';
import type { Page } from '../records/page.js';
import { alreadyRead, type OpenPosition, positionAfter, timeOf } from '../state/position.js';
import { HASH_KEYS } from './assigners.js';
import type { Delivery, DeliveryStats, FeedStop, Shard, ShardChannel } from './contracts.js';
import type { ReadSession } from './read-session.js';
import type { StreamReader } from './stream-reader.js';
import { Wakeup } from './wakeup.js';

/** A fetched page that is not yet wholly handed out. */
export interface Chunk {
  readonly page: Page;
  /** The next record to decode. */
  next: number;
  /** How many of that record's values were handed out before a restart. */
  skipValues: number;
  /** What it holds of the shared budget. */
  charged: number;
}

const PREFETCHED_PAGES = 2;
// Empty replies in a row that settle a matter on which the service gives no word.
const QUIET_REPLIES = 3;
const MOST_FALSE_STOPS = 10;
const FALSE_STOP_PAUSE_MS = 200;
// An idle shard's time moves in steps, so that its snapshots mostly stay equal.
const IDLE_TIME_STEP_MS = 60_000;

/** Runs one shard's feed, and queues what it delivers. */
export class ShardReader<T> implements ShardChannel {
  shard: Shard;
  position: OpenPosition;
  lastDelivery: DeliveryStats = { lagMs: -1, aggregatedRecords: 0, records: 0, payloadBytes: 0 };
  /** `at-tip` occurs only when reading until caught up. */
  phase: 'fetching' | 'at-tip' | 'ended' = 'fetching';
  readonly queue: Chunk[] = [];
  readonly stream: StreamReader<T>;
  readonly watermark: PartitionWatermark<T> | undefined;
  readonly metrics: Metrics;
  readonly #session: ReadSession<T>;
  // Its own, because a signal with a listener for every shard gets slow.
  readonly #controller = new AbortController();
  readonly #room = new Wakeup();
  readonly #listing = new Wakeup();
  readonly #rules: AggregateRules;
  #emptyReplies = 0;
  #falseStops = 0;
  #askedAt = 0;

  constructor(
    session: ReadSession<T>,
    stream: StreamReader<T>,
    shard: Shard,
    position: OpenPosition,
    watermark = session.eventTime?.shards.add(),
  ) {
    this.#session = session;
    this.stream = stream;
    this.shard = shard;
    this.position = position;
    this.watermark = watermark;
    this.metrics = stream.metrics.group({ shardId: shard.shardId });
    this.#rules = this.#aggregateRules();
  }

  get signal(): AbortSignal {
    return this.#controller.signal;
  }

  get untilCaughtUp(): boolean {
    return this.#session.untilCaughtUp;
  }

  get recentPageBytes(): number {
    return this.#session.budget.recentPageBytes;
  }

  /** Fetches in the background, until the shard ends or the reader is stopped. */
  start(): void {
    const unlessStopped = (error: unknown): void => {
      if (!this.signal.aborted) throw error;
    };
    this.#session.spawn(this.#run().catch(unlessStopped));
  }

  async #run(): Promise<void> {
    const feed = this.stream.service.feed(this);
    const removers = Object.entries({
      millisBehindLatest: () => this.lastDelivery.lagMs,
      ...this.#session.definition.shardGauges?.(this),
      ...feed.gauges,
    }).map(([name, read]) => this.metrics.gauge(name, read));
    try {
      while (!(await this.#hasEnded(await feed.run()))) this.signal.throwIfAborted();
    } finally {
      for (const remove of removers) remove();
    }
    this.signal.throwIfAborted();
    this.phase = 'ended';
    this.#session.markReady(this);
  }

  stop(): void {
    this.#controller.abort();
    this.#room.notify();
    this.#listing.notify();
  }

  /** Takes what a new listing says of the shard. */
  update(shard: Shard): void {
    if (!shard.closed || this.shard.closed) return;
    this.shard = shard;
    this.#emptyReplies = 0;
    if (this.phase === 'at-tip') this.phase = 'fetching';
    this.#listing.notify();
  }

  async reserve(estimate: () => number): Promise<() => void> {
    while (this.#isFull() && !this.signal.aborted) await this.#room.wait();
    const { budget } = this.#session;
    const bytes = await budget.acquire(estimate);
    if (this.signal.aborted) budget.release(bytes);
    this.signal.throwIfAborted();
    this.#askedAt = this.stream.serverNow();
    return () => budget.release(bytes);
  }

  deliver({ page, lagMs, notBefore }: Delivery): boolean {
    this.signal.throwIfAborted();
    const { count } = page.payloads;
    const unpacked = unpackAggregates(page, this.#rules);
    const { payloadBytes } = page;
    const records = unpacked.payloads.count;
    this.lastDelivery = { lagMs: lagMs ?? -1, aggregatedRecords: count, records, payloadBytes };
    this.#falseStops = 0;
    this.#session.budget.notePage(page.bytes);
    if (count === 0) return this.#afterEmptyReply(lagMs);

    this.#emptyReplies = 0;
    this.stream.bytesIn.value += payloadBytes;
    this.#enqueue(unpacked, notBefore);
    this.position = positionAfter(page, count - 1);
    // Some services report no lag whatever is left, so that alone does not show the tip.
    const isAtTip = !lagMs && page.arrivalTime(count - 1) > this.stream.startedBy;
    return !(isAtTip && this.untilCaughtUp && !this.shard.closed);
  }

  /** Call when the head of the queue has moved on. */
  consumed(): void {
    const [chunk] = this.queue;
    if (chunk && chunk.next >= chunk.page.payloads.count) {
      this.queue.shift();
      this.#session.budget.release(chunk.charged);
    }
    this.#room.notify();
  }

  /** Takes the queued pages off the shared budget. */
  releaseBudget(): void {
    for (const chunk of this.queue) {
      this.#session.budget.release(chunk.charged);
      chunk.charged = 0;
    }
  }

  #enqueue(page: Page, notBefore: number | undefined): void {
    const { count } = page.payloads;
    const { records, values } = alreadyRead(page, this.position);
    let next = records;
    while (notBefore !== undefined && next < count && page.arrivalTime(next) < notBefore) next++;
    if (next === count) return;
    this.#session.budget.charge(page.bytes);
    this.queue.push({ page, next, skipValues: values, charged: page.bytes });
    this.watermark?.markActive();
    this.#session.markReady(this);
  }

  #isFull(): boolean {
    const capacity = this.#session.definition.alignment?.queueCapacity;
    if (capacity === undefined) return this.queue.length >= PREFETCHED_PAGES;
    return (
      this.queue.reduce((waiting, { page, next }) => waiting + page.payloads.count - next, 0) >= capacity
    );
  }

  #afterEmptyReply(lagMs: number | undefined): boolean {
    this.#emptyReplies = lagMs ? 0 : this.#emptyReplies + 1;
    const isQuiet = this.#emptyReplies >= QUIET_REPLIES;
    if (lagMs !== 0 && !isQuiet) return true;
    if (this.queue.length === 0) {
      if (this.watermark?.markQuiet()) this.#session.wake();
      if (lagMs === 0) this.#advanceIdleTime();
    }
    // Some emulators never report a closed shard's end. No lag on a closed shard shows it too.
    return this.shard.closed ? !(isQuiet && lagMs === 0) : !this.untilCaughtUp;
  }

  #advanceIdleTime(): void {
    const { progress } = this.stream;
    const handedOut = progress.get(this.shard.shardId);
    if (handedOut === undefined || handedOut === 'ENDED' || this.#session.isHandingOut(this)) return;
    const time = timeOf(handedOut);
    if (time === undefined || this.#askedAt - time >= IDLE_TIME_STEP_MS) {
      progress.set(this.shard.shardId, { ...handedOut, readUpTo: this.#askedAt });
    }
  }

  /** Decides on a feed's stop. Only the service's own word ends a shard: an error or a silence never does. */
  async #hasEnded(stop: FeedStop): Promise<boolean> {
    this.signal.throwIfAborted();
    if (stop.reason === 'enough') {
      if (this.shard.closed) return this.#emptyReplies >= QUIET_REPLIES;
      await this.#restAtTip();
      return false;
    }
    if (stop.reason === 'end' && stop.childIds.length > 0) {
      await this.stream.awaitListed(stop.childIds);
      return true;
    }
    await this.stream.verifyIdentity();
    if (stop.reason === 'iterator-expired') return false;

    await this.stream.refresh();
    if (!this.stream.isListed(this.shard.shardId)) {
      this.stream.reportExpiredShard(this.shard.shardId, this.position);
      return true;
    }
    if (stop.reason === 'end' && this.shard.closed) return true;
    if (++this.#falseStops >= MOST_FALSE_STOPS) {
      if (stop.reason === 'not-found') throw stop.error;
      throw new MillraceError(
        'SHARD_END_UNCONFIRMED',
        `The replies for ${this.shard.shardId} of stream '${this.shard.stream}' keep saying that it has ended, but it is listed as open.`,
      );
    }
    await sleep(FALSE_STOP_PAUSE_MS * this.#falseStops, this.signal);
    return false;
  }

  /** Waits until a listing shows that the shard has closed, and so has an end to read to. */
  async #restAtTip(): Promise<void> {
    this.phase = 'at-tip';
    this.#session.wake();
    await this.#listing.wait();
  }

  #aggregateRules(): AggregateRules {
    const { stream, shardId, startingHashKey, endingHashKey } = this.shard;
    const filters =
      this.#session.definition.records.outOfRangeAggregates === 'drop' &&
      endingHashKey - startingHashKey < HASH_KEYS - 1n;
    const report = (counter: string, message: string, sequenceNumber: string, records = 1): void => {
      this.stream.metrics.counter(counter).value += records;
      this.#session.context.logger.warn(message, { stream, shardId, sequenceNumber, records });
    };
    return {
      owns: filters ? (hash) => hash >= startingHashKey && hash <= endingHashKey : undefined,
      onDropped: (sequenceNumber, records) =>
        report(
          'numRecordsOutOfRange',
          "Dropped an aggregate, because one of its records lies outside the shard's hash range.",
          sequenceNumber,
          records,
        ),
      onDamaged: (sequenceNumber) =>
        report(
          'numAggregatesDamaged',
          'A record begins like an aggregate but has a bad checksum or layout. It is read as an ordinary record.',
          sequenceNumber,
        ),
    };
  }
}
