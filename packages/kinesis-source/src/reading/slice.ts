import type { Batch, BatchBuilder, RowKind } from '@millrace/core';
import { copyMetadata, MetadataCursor, type RecordMetadata } from '../records/metadata.js';
import type { Page } from '../records/page.js';
import { type Position, positionAfter } from '../state/position.js';
import type { Shard } from './contracts.js';

/** Records of one shard, in order. It may be empty, to carry a watermark or a change of state. */
export interface KinesisBatch<T> extends Batch<T> {
  /** Where `records[index]` came from. */
  metadata(index: number): RecordMetadata;
}

/** A run of a page's records, decoded. */
export interface Decoded<T> {
  readonly shard: Pick<Shard, 'stream' | 'shardId'>;
  readonly page: Page;
  readonly values: BatchBuilder<T>;
  /** For each value, its record's index in the page. */
  readonly origins: readonly number[];
  /** The run is from `start` up to, and without, `end`. */
  readonly start: number;
  readonly end: number;
  /** Values of the first record that were handed out before a restart, and are left out. */
  readonly skippedValues: number;
}

/** The position once the first `count` values are handed out. */
export function positionWithin(decoded: Decoded<unknown>, count: number): Position {
  const { page, origins, start, end, skippedValues } = decoded;
  if (count === origins.length) return positionAfter(page, end - 1);
  const origin = origins[count - 1] as number;
  if (origins[count] !== origin) return positionAfter(page, origin);
  return positionAfter(
    page,
    origin,
    count - origins.indexOf(origin) + (origin === start ? skippedValues : 0),
  );
}

export class DecodedBatch<T> implements KinesisBatch<T> {
  readonly records: readonly T[];
  declare readonly kinds?: readonly RowKind[];
  declare readonly watermark?: number;
  declare readonly idle?: boolean;
  readonly #decoded: Decoded<T> | undefined;

  constructor(decoded: Decoded<T> | undefined, watermark?: number, idle = false) {
    this.records = decoded?.values.records ?? [];
    if (decoded?.values.kinds) this.kinds = decoded.values.kinds;
    if (watermark !== undefined) this.watermark = watermark;
    if (idle) this.idle = true;
    this.#decoded = decoded;
  }

  metadata(index: number): RecordMetadata {
    const origin = this.#decoded?.origins[index];
    if (!this.#decoded || origin === undefined) throw new RangeError(`The batch has no record ${index}.`);
    const { shard, page } = this.#decoded;
    return copyMetadata(new MetadataCursor(shard.stream, shard.shardId, page, origin));
  }
}

/** A batch that the snapshot does not cover until it is handed out. Hand out all of it before asking for the next. */
export interface Slice<T> {
  readonly batch: KinesisBatch<T>;
  /** Says that the first `count` records are now the consumer's. Call it for an empty batch too. */
  handOut(count: number): void;
}
