import type { ShardChannel } from '../reading/contracts.js';

/** A subscription that is not pulled fills its HTTP/2 window, of 512 KiB. So many may wait like that. */
const MOST_PARKED = 64;
/** A shorter wait for room is routine. */
const PARKED_AFTER_MS = 250;
/** An idle shard may send nothing, and must not keep the others from their share of the budget. */
const LONGEST_HOLD_MS = 500;
const LEAST_GUESS_BYTES = 256 * 1024;
const MOST_GUESS_BYTES = 2 * 1024 * 1024;

type Release = () => void;

/** Keeps the memory of one stream's subscriptions bounded, however many there are. */
export class SubscriptionRoom {
  #parked = 0;

  /** Waits for room for a new subscription's first event. */
  forOpening(channel: ShardChannel): Promise<Release> {
    return hold(channel, () => guessBytes(channel));
  }

  /** Waits for room for the next event. Gives nothing when too many wait already: the subscription should end. */
  forEvent(channel: ShardChannel): Promise<Release | undefined> {
    // At the tip the next event may be far off, and is small.
    const room = hold(channel, () => (channel.lastDelivery.lagMs > 0 ? guessBytes(channel) : 0));
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => {
        if (this.#parked < MOST_PARKED) {
          this.#parked++;
          room.finally(() => this.#parked--).catch(reject);
        } else {
          resolve(undefined);
          room.then((release) => release(), reject);
        }
      }, PARKED_AFTER_MS);
      room.finally(() => clearTimeout(timer)).then(resolve, reject);
    });
  }
}

function guessBytes({ recentPageBytes }: ShardChannel): number {
  return Math.min(Math.max(recentPageBytes, LEAST_GUESS_BYTES), MOST_GUESS_BYTES);
}

/** Reserves part of the budget for a short while. Releasing it twice does no harm. */
async function hold(channel: ShardChannel, estimate: () => number): Promise<Release> {
  let giveBack: Release | undefined = await channel.reserve(estimate);
  const release = (): void => {
    clearTimeout(timer);
    giveBack?.();
    giveBack = undefined;
  };
  const timer = setTimeout(release, LONGEST_HOLD_MS).unref();
  return release;
}
