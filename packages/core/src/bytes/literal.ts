import type { ByteWriter } from './byte-writer.js';

/** Fixed text of at least four bytes, which is compared and written four bytes at a time. */
export class Literal {
  readonly size: number;
  /** The last word overlaps the one before, unless the size is a multiple of four. */
  readonly #words: Int32Array;

  constructor(text: string | Uint8Array) {
    const bytes = Buffer.from(text);
    this.size = bytes.length;
    this.#words = Int32Array.from({ length: Math.ceil(this.size / 4) }, (_, word) =>
      bytes.readInt32LE(Math.min(word * 4, this.size - 4)),
    );
  }

  /** Whether it stands at `at`, and ends by `end`. */
  standsAt(view: DataView, at: number, end: number): boolean {
    const words = this.#words;
    const last = words.length - 1;
    if (at + this.size > end) return false;
    for (let word = 0; word < last; word++) {
      if (view.getInt32(at + word * 4, true) !== words[word]) return false;
    }
    return view.getInt32(at + this.size - 4, true) === words[last];
  }

  writeTo(out: ByteWriter): void {
    out.reserve(this.size);
    const { words: view, length: at } = out;
    const words = this.#words;
    const last = words.length - 1;
    for (let word = 0; word < last; word++) view.setInt32(at + word * 4, words[word] as number, true);
    view.setInt32(at + this.size - 4, words[last] as number, true);
    out.length = at + this.size;
  }
}
