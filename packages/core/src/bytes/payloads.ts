/**
 * The payloads of one batch, as ranges of one shared buffer. The owner may reuse the buffer once
 * the batch is decoded, so a decoder copies whatever it keeps.
 */
export class Payloads {
  readonly bytes: Buffer;
  readonly starts: ArrayLike<number>;
  readonly ends: ArrayLike<number>;
  readonly count: number;

  constructor(bytes: Buffer, starts: ArrayLike<number>, ends: ArrayLike<number>, count = starts.length) {
    this.bytes = bytes;
    this.starts = starts;
    this.ends = ends;
    this.count = count;
  }

  /** Copies separate payloads into one batch. Strings become UTF-8. */
  static of(payloads: readonly (string | Uint8Array)[]): Payloads {
    const parts = payloads.map((payload) => (typeof payload === 'string' ? Buffer.from(payload) : payload));
    let end = 0;
    const ends = parts.map(({ length }) => {
      end += length;
      return end;
    });
    return new Payloads(Buffer.concat(parts), [0, ...ends], ends, parts.length);
  }

  start(index: number): number {
    return this.starts[index] as number;
  }

  end(index: number): number {
    return this.ends[index] as number;
  }

  /** One payload, without a copy. */
  view(index: number): Buffer {
    return this.bytes.subarray(this.start(index), this.end(index));
  }
}
