import { Pool } from './pool.js';
import { type Slab, Slabs } from './slabs.js';

const EMPTY = Buffer.alloc(0);

/** An entry that is a range of a shared buffer. Objects are used again, so the fields may change. */
export class Payload {
  bytes: Buffer = EMPTY;
  start = 0;
  end = 0;
  slab: Slab | undefined;

  get size(): number {
    return this.end - this.start;
  }
}

/** Makes payloads with no allocation, once as many have been recycled as are in use at a time. */
export class PayloadStore<P extends Payload> {
  readonly #create: () => P;
  readonly #slabs = new Slabs();
  readonly #pool = new Pool<P>();

  constructor(create: () => P) {
    this.#create = create;
  }

  /** Note its `length`, write one payload, and call `finish`. */
  writer(): Slab {
    return this.#slabs.writer();
  }

  /** The caller sets every field that its kind of payload adds. */
  finish(slab: Slab, start: number): P {
    const payload = this.#pool.take() ?? this.#create();
    payload.bytes = slab.buffer;
    payload.start = start;
    payload.end = slab.length;
    payload.slab = slab;
    return payload;
  }

  recycle(payload: P): void {
    if (payload.slab) this.#slabs.release(payload.slab);
    payload.bytes = EMPTY;
    payload.slab = undefined;
    this.#pool.give(payload);
  }
}
