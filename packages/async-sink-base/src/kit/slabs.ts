import { ByteWriter } from '@millrace/core';

const SLAB_BYTES = 128 * 1024;
/** Room to leave for the next entry, so that a slab is rarely copied in order to grow. */
const MARGIN_BYTES = 8 * 1024;

/**
 * Hands out writers over shared buffers, so that an entry can be a range of one and not a `Buffer`
 * of its own. A slab is never reused: it is collected with the last entry that points into it.
 */
export class Slabs {
  #writer: ByteWriter | undefined;

  /** Note its `length`, write one entry, and only then keep its `buffer`. */
  writer(): ByteWriter {
    if (!this.#writer || this.#writer.length > SLAB_BYTES - MARGIN_BYTES)
      this.#writer = new ByteWriter(SLAB_BYTES);
    return this.#writer;
  }
}
