/** A key as it usually stands in JSON, with its quotes and colon, for comparing four bytes at a time. */
export class ExpectedKey {
  readonly size: number;
  /** The last word overlaps the one before, unless the size is a multiple of four. */
  readonly #words: Int32Array;

  constructor(name: string) {
    const bytes = Buffer.from(`${JSON.stringify(name)}:`.padEnd(4));
    this.size = bytes.length;
    this.#words = Int32Array.from({ length: Math.ceil(this.size / 4) }, (_, word) =>
      bytes.readInt32LE(Math.min(word * 4, this.size - 4)),
    );
  }

  standsAt(view: DataView, at: number, end: number): boolean {
    const words = this.#words;
    const last = words.length - 1;
    if (at + this.size > end) return false;
    for (let word = 0; word < last; word++) {
      if (view.getInt32(at + word * 4, true) !== words[word]) return false;
    }
    return view.getInt32(at + this.size - 4, true) === words[last];
  }
}
