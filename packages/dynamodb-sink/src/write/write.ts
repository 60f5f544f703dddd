import { type Slab, Slabs } from '@millrace/async-sink-base';
import { EncodeError, type Json, messageOf } from '@millrace/core';
import type { EncodedItem, Scalar } from '../item/attribute-finder.js';
import { ItemWriter } from '../item/item-writer.js';
import { isRecord, writeWireItem } from '../item/wire-item.js';

export const MAX_ITEM_BYTES = 409_600;

/** Writes the attributes of a record. */
export type ItemEncoder<T> = (writer: ItemWriter, record: T) => void;

/** One put or delete. A delete may hold a whole item, of which only the key is sent. */
export interface Write extends EncodedItem {
  readonly slab: Slab;
  readonly isDelete: boolean;
  /** As DynamoDB counts it. */
  readonly size: number;
  /** Equal for writes that must not pass each other. Unset until the write has been checked. */
  key: string | undefined;
  version: Scalar | undefined;
}

const encodeWireItem: ItemEncoder<unknown> = (writer, item) => writeWireItem(writer, item, false);

/** Makes writes, whose items lie side by side in shared buffers. */
export class WriteMaker {
  readonly #slabs = new Slabs();
  readonly #table: string;

  /** `table` reads as in `table 'clicks'`. */
  constructor(table: string) {
    this.#table = table;
  }

  make<T>(encode: ItemEncoder<T>, record: T, isDelete: boolean): Write {
    const out = this.#slabs.writer();
    const start = out.length;
    const writer = new ItemWriter(out);
    try {
      encode(writer, record);
    } catch (cause) {
      out.length = start;
      const what = writer.attribute === undefined ? 'a record' : `attribute '${writer.attribute}'`;
      throw new EncodeError(`Cannot write ${what} to ${this.#table}: ${messageOf(cause)}.`, { cause });
    }
    writer.endItem();
    const size = isDelete ? Math.min(writer.size, MAX_ITEM_BYTES) : writer.size;
    return {
      bytes: out.buffer,
      start,
      end: out.length,
      slab: out,
      isDelete,
      size,
      key: undefined,
      version: undefined,
    };
  }

  /** Nothing may read the write's item after this. */
  release(write: Write): void {
    this.#slabs.release(write.slab);
  }

  /** From one element of BatchWriteItem's list, as replies and snapshots hold it. */
  fromRequest(request: unknown): Write {
    const { PutRequest, DeleteRequest } = isRecord(request) ? request : {};
    if (isRecord(PutRequest)) return this.make(encodeWireItem, PutRequest.Item, false);
    if (isRecord(DeleteRequest)) return this.make(encodeWireItem, DeleteRequest.Key, true);
    throw new EncodeError('An entry is neither a PutRequest nor a DeleteRequest.');
  }
}

export function itemJson({ bytes, start, end }: Write): string {
  return bytes.toString('utf8', start, end);
}

/** The inverse of `fromRequest`. */
export function toRequest(write: Write): Json {
  const item = JSON.parse(itemJson(write));
  return write.isDelete ? { DeleteRequest: { Key: item } } : { PutRequest: { Item: item } };
}
