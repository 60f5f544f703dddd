import { type Logger, sleep } from '@millrace/core';
import type { DeliveryStats, FeedStop, Gauges, ShardChannel, ShardFeed } from '../reading/contracts.js';
import type { RecordsReply } from '../records/scan-reply.js';
import { type Attempt, isNamed, type RetryPolicy, retrying } from './retry.js';

export interface ShardIterator {
  readonly iterator: string;
  /** The iterator starts too early: records that arrived before this time are to be passed over. */
  readonly notBefore?: number;
}

/** The two calls that polling needs, each made once. */
export interface PollingApi {
  getIterator(channel: ShardChannel): Promise<ShardIterator>;
  getRecords(iterator: string, limit: number, signal: AbortSignal): Promise<RecordsReply>;
}

/** One fetch, for deciding on the next. */
export interface Fetch extends DeliveryStats {
  readonly limit: number;
  readonly durationMs: number;
}

/** When and how much one shard fetches. The service's call rate holds whatever it says. */
export interface Pace {
  /** The most records to ask for. */
  limit(): number;
  /** The pause before the next fetch. */
  pauseMs(last: Fetch): number;
  readonly gauges?: Gauges;
}

export interface PollingSettings {
  readonly getIterator: RetryPolicy;
  readonly getRecords: RetryPolicy;
  pace(channel: ShardChannel): Pace;
}

export const CALLS_PER_SECOND = 5;

// A reply's size is known only once it has come, so a fetch reserves a guess: the last reply's size
// while that is recent, and otherwise what other shards have had, and enough that few such fetches run at once.
const LEAST_GUESS_BYTES = 256 * 1024;
const BLIND_GUESS_BYTES = 4 * 1024 * 1024;
const RECENT_MS = 5000;

/** Reads a shard with GetRecords. */
export class PollingFeed implements ShardFeed {
  readonly #channel: ShardChannel;
  readonly #api: PollingApi;
  readonly #pace: Pace;
  readonly #getIterator: Attempt;
  readonly #getRecords: Attempt;
  /** When the last few calls ended, oldest first. */
  readonly #callEnds: number[] = [];
  #lastBytes = 0;
  #repliedAt = Number.NEGATIVE_INFINITY;
  #notBefore: number | undefined;

  constructor(channel: ShardChannel, api: PollingApi, settings: PollingSettings, logger: Logger) {
    const { shard, signal } = channel;
    const call = { target: `${shard.shardId} of stream '${shard.stream}'`, signal, logger };
    this.#channel = channel;
    this.#api = api;
    this.#pace = settings.pace(channel);
    this.#getIterator = { ...call, operation: 'GetShardIterator', policy: settings.getIterator };
    this.#getRecords = { ...call, operation: 'GetRecords', policy: settings.getRecords };
  }

  get gauges(): Gauges | undefined {
    return this.#pace.gauges;
  }

  async run(): Promise<FeedStop> {
    try {
      return await this.#poll();
    } catch (error) {
      if (isNamed(error, 'ResourceNotFoundException')) return { reason: 'not-found', error };
      if (isNamed(error, 'ExpiredIteratorException', 'TrimmedDataAccessException')) {
        return { reason: 'iterator-expired' };
      }
      throw error;
    }
  }

  async #poll(): Promise<FeedStop> {
    const channel = this.#channel;
    const first = await retrying(this.#getIterator, async () => {
      const release = await channel.reserve(() => LEAST_GUESS_BYTES);
      return this.#api.getIterator(channel).finally(release);
    });
    this.#notBefore = first.notBefore ?? this.#notBefore;
    let { iterator } = first;
    for (;;) {
      const { nextIterator, childIds, wantsMore, fetch } = await retrying(this.#getRecords, () =>
        this.#fetch(iterator),
      );
      if (nextIterator === undefined) return { reason: 'end', childIds };
      if (!wantsMore) return { reason: 'enough' };
      iterator = nextIterator;
      const pauseMs = this.#pace.pauseMs(fetch);
      if (pauseMs > 0) await sleep(pauseMs, channel.signal);
    }
  }

  /** Returns nothing of the page, so that a shard that waits does not keep its last page alive. */
  async #fetch(
    iterator: string,
  ): Promise<Pick<RecordsReply, 'nextIterator' | 'childIds'> & { wantsMore: boolean; fetch: Fetch }> {
    const channel = this.#channel;
    await this.#keepToCallRate();
    const release = await channel.reserve(() => this.#guessBytes());
    const startedAt = performance.now();
    try {
      const limit = this.#pace.limit();
      const { page, lagMs, nextIterator, childIds } = await this.#api.getRecords(
        iterator,
        limit,
        channel.signal,
      );
      this.#lastBytes = page.bytes;
      this.#repliedAt = performance.now();
      const notBefore = this.#notBefore;
      const wantsMore = channel.deliver({ page, lagMs, notBefore });
      const { count } = page.payloads;
      if (notBefore !== undefined && count > 0 && page.arrivalTime(count - 1) >= notBefore) {
        this.#notBefore = undefined;
      }
      const fetch = { ...channel.lastDelivery, limit, durationMs: this.#repliedAt - startedAt };
      return { nextIterator, childIds, wantsMore, fetch };
    } finally {
      this.#callEnds.push(performance.now());
      release();
    }
  }

  /** Counting from the calls' ends keeps the rate on the server's side too, whatever the delays between. */
  async #keepToCallRate(): Promise<void> {
    if (this.#callEnds.length < CALLS_PER_SECOND) return;
    const waitMs = (this.#callEnds.shift() as number) + 1000 - performance.now();
    if (waitMs > 0) await sleep(Math.ceil(waitMs) + 1, this.#channel.signal);
  }

  #guessBytes(): number {
    const isRecent = performance.now() - this.#repliedAt < RECENT_MS;
    const { records, lagMs } = this.#channel.lastDelivery;
    // An empty page short of the tip says nothing of the next.
    const isTelling = isRecent && (records > 0 || lagMs <= 0);
    if (isTelling) return Math.max(this.#lastBytes, LEAST_GUESS_BYTES);
    return Math.max(this.#lastBytes, this.#channel.recentPageBytes, BLIND_GUESS_BYTES);
  }
}
