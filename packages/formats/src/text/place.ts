import { CARRIAGE_RETURN, LINE_FEED } from './ascii.js';

/** Puts an offset in the buffer being read into words. */
export interface Place {
  /** Files are held to a stricter standard than records, which must read as they do in Flink. */
  readonly inFile: boolean;
  describe(at: number): string;
}

export class PlaceInPayload implements Place {
  readonly inFile = false;
  start = 0;

  describe(at: number): string {
    return `byte ${at - this.start}`;
  }
}

export class PlaceInFile implements Place {
  readonly inFile = true;
  bytes: Buffer = Buffer.alloc(0);
  #firstLine = 1;
  #byteBefore = 0;

  describe(at: number): string {
    return `line ${this.#lineAt(at)}`;
  }

  /** Leaves the first `count` bytes behind. */
  advance(count: number): void {
    this.#firstLine = this.#lineAt(count);
    this.#byteBefore = this.bytes[count - 1] ?? this.#byteBefore;
    this.bytes = this.bytes.subarray(count);
  }

  #lineAt(end: number): number {
    const { bytes } = this;
    let line = this.#firstLine;
    for (
      let at = bytes.indexOf(CARRIAGE_RETURN);
      at >= 0 && at < end;
      at = bytes.indexOf(CARRIAGE_RETURN, at + 1)
    )
      line++;
    for (let at = bytes.indexOf(LINE_FEED); at >= 0 && at < end; at = bytes.indexOf(LINE_FEED, at + 1)) {
      if ((bytes[at - 1] ?? this.#byteBefore) !== CARRIAGE_RETURN) line++;
    }
    return line;
  }
}
