import { ByteWriter } from '@millrace/core';

const SLAB_BYTES = 128 * 1024;
/** Room to leave for the next entry, so that a slab is rarely copied in order to grow. */
const MARGIN_BYTES = 8 * 1024;
const MOST_SPARE = 128;

export class Slab extends ByteWriter {
  /** The entries in it that have not been released. */
  users = 0;
}

/**
 * Hands out writers over shared buffers, so that an entry can be a range of one and not a `Buffer`
 * of its own. A slab is used again once all its entries are released, and is otherwise collected.
 */
export class Slabs {
  #current: Slab | undefined;
  readonly #spare: Slab[] = [];

  /** Note its `length`, write one entry, and only then keep its `buffer`. */
  writer(): Slab {
    if (!this.#current || this.#current.length > SLAB_BYTES - MARGIN_BYTES) {
      this.#current = this.#spare.pop() ?? new Slab(SLAB_BYTES);
    }
    this.#current.users++;
    return this.#current;
  }

  /** Call at most once for an entry, when nothing will read its bytes again. */
  release(slab: Slab): void {
    if (--slab.users > 0 || slab.buffer.length > SLAB_BYTES) return;
    slab.length = 0;
    if (slab !== this.#current && this.#spare.length < MOST_SPARE) this.#spare.push(slab);
  }
}
