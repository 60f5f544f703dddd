import type { Key, SinkControl } from '@millrace/async-sink-base';
import { type Logger, messageOf } from '@millrace/core';
import type { Aggregate } from '../records/aggregate.js';
import type { Entry } from '../records/entry.js';
import type { ShardMap } from './shard-map.js';

/** While a listing is wanted, the least time between two, after a good one and after a failed one. */
const RELIST_MS = 10_000;
const RELIST_AFTER_FAILURE_MS = 30_000;
/** After this long without throttling, keys are no longer hashed for lanes. */
const CALM_MS = 60_000;
/** With no listing, lanes are this many equal slices of the hash space, as a power of two. */
const SLICE_BITS = 4;
const RANDOM_GROUP = -1;

export interface RouterOptions {
  listShards(): Promise<ShardMap>;
  readonly control: SinkControl;
  readonly logger: Logger;
  readonly isolateHotShards: boolean;
  /** Given when aggregates are to follow the shards. */
  readonly map: ShardMap | undefined;
}

/** Says which shard an entry is for: for aggregates always, and for lanes once something is throttled. */
export class Router {
  readonly #options: RouterOptions;
  #latest: ShardMap | undefined;
  /** What aggregates are grouped by. While it cannot be trusted it is unset, and only equal keys are joined. */
  #groups: ShardMap | undefined;
  #lanes: ShardMap | 'slices' | undefined;
  #listing: Promise<ShardMap | undefined> | undefined;
  #nextListingAt = -Infinity;
  #throttledAt = -Infinity;
  #hasWarned = false;

  constructor(options: RouterOptions) {
    this.#options = options;
    this.#latest = options.map;
    this.#groups = options.map;
  }

  laneOf(entry: Entry): Key {
    if (this.#lanes === undefined) return -1;
    return this.#lanes === 'slices' ? entry.hashPrefix >>> (32 - SLICE_BITS) : this.#lanes.shardOf(entry);
  }

  groupOf(entry: Entry): Key {
    if (entry.hasRandomKey) return RANDOM_GROUP;
    return this.#groups ? this.#groups.shardOf(entry) : entry.key;
  }

  /** Call for each reply. It starts whatever listing is due, and does not wait for it. */
  observe(wasThrottled: boolean): void {
    const now = performance.now();
    if (wasThrottled) this.#throttledAt = now;
    const wantsLanes = wasThrottled && this.#options.isolateHotShards;
    const wantsGroups = this.#options.map !== undefined && this.#groups === undefined;
    if ((wantsLanes || wantsGroups) && now >= this.#nextListingAt && !this.#listing) {
      this.#list().then((map) => this.#adopt(map));
    } else if (now - this.#throttledAt > CALM_MS) {
      this.#useLanes(undefined);
    }
  }

  /**
   * Whether a stored aggregate is on a shard that holds all its keys. After a reshard it may not
   * be, and readers that check hash ranges then drop it.
   */
  async isReadable(aggregate: Aggregate, shardId: string): Promise<boolean> {
    const expected = this.#groups?.shardOf(aggregate);
    if (shardId === expected) return true;
    const isCurrent = (map: ShardMap | undefined): boolean => map?.isOpen(expected ?? '') === false;
    const map = isCurrent(this.#latest) ? this.#latest : await this.#list();
    // A listing that still shows the expected shard open lags behind the stream.
    if (isCurrent(map)) this.#adopt(map);
    else this.#useGroups(undefined);
    return map?.holds(shardId, aggregate.unpack()) ?? false;
  }

  #list(): Promise<ShardMap | undefined> {
    this.#listing ??= this.#options.listShards().then(
      (map) => this.#listed(map, RELIST_MS),
      (error) => {
        if (!this.#hasWarned && !this.#options.control.signal.aborted) {
          this.#options.logger.warn(`The sink goes on without knowing the shards. ${messageOf(error)}`);
        }
        this.#hasWarned = true;
        return this.#listed(undefined, RELIST_AFTER_FAILURE_MS);
      },
    );
    return this.#listing;
  }

  #listed(map: ShardMap | undefined, restMs: number): ShardMap | undefined {
    this.#listing = undefined;
    this.#nextListingAt = performance.now() + restMs;
    if (map && !map.hasSameOpenShards(this.#latest)) this.#latest = map;
    return map && this.#latest;
  }

  #adopt(map: ShardMap | undefined): void {
    if (map && this.#options.map) this.#useGroups(map);
    const isThrottled = performance.now() - this.#throttledAt <= CALM_MS;
    if (isThrottled && this.#options.isolateHotShards) this.#useLanes(this.#latest ?? 'slices');
  }

  #useGroups(map: ShardMap | undefined): void {
    if (map === this.#groups) return;
    this.#options.control.repack(() => {
      this.#groups = map;
    });
  }

  #useLanes(lanes: ShardMap | 'slices' | undefined): void {
    if (lanes === this.#lanes) return;
    this.#lanes = lanes;
    this.#options.control.relane();
  }
}
