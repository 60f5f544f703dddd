import { wordsOf } from './words.js';

// Below this length a loop beats the call into Node's native code.
const SHORT = 40;

/**
 * A growing buffer that many records are written into, end to end. Hot loops call `reserve`,
 * write into the buffer it returns, and set `length` themselves.
 */
export class ByteWriter {
  /** Replaced when it grows, so read it again after any write. */
  buffer: Buffer;
  /** The same memory as `buffer`, for writing several bytes at a time. */
  words: DataView;
  /** Bytes written so far. Lower it to take back a record that failed halfway. */
  length = 0;

  constructor(capacity = 16_384) {
    this.buffer = Buffer.allocUnsafeSlow(capacity);
    this.words = wordsOf(this.buffer);
  }

  /** Makes room for `size` more bytes. */
  reserve(size: number): Buffer {
    if (this.length + size > this.buffer.length) this.#grow(this.length + size);
    return this.buffer;
  }

  byte(value: number): void {
    this.reserve(1)[this.length++] = value;
  }

  bytes(source: Uint8Array, start = 0, end = source.length): void {
    const buffer = this.reserve(end - start);
    let at = this.length;
    this.length += end - start;
    if (end - start > SHORT) {
      buffer.set(
        end - start === source.length
          ? source
          : new Uint8Array(source.buffer, source.byteOffset + start, end - start),
        at,
      );
    } else {
      for (let from = start; from < end; from++) buffer[at++] = source[from] as number;
    }
  }

  /** Writes the text as UTF-8. */
  text(value: string): void {
    const buffer = this.reserve(value.length * 3);
    if (value.length <= SHORT) {
      let at = this.length;
      let seen = 0;
      for (let index = 0; index < value.length; index++) {
        const code = value.charCodeAt(index);
        seen |= code;
        buffer[at++] = code;
      }
      if (seen < 0x80) {
        this.length = at;
        return;
      }
    }
    this.length += buffer.write(value, this.length);
  }

  /** What was written, without a copy. Valid until the next write. */
  view(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  #grow(needed: number): void {
    const larger = Buffer.allocUnsafeSlow(Math.max(needed, this.buffer.length * 2));
    this.buffer.copy(larger, 0, 0, this.length);
    this.buffer = larger;
    this.words = wordsOf(larger);
  }
}
