export const VARINT = 0;
export const DELIMITED = 2;
const FIXED_64 = 1;
const FIXED_32 = 5;
const LONGEST_VARINT = 10;

/** Walks the fields of one protobuf message in place. It throws a RangeError on one that is malformed. */
export class FieldReader {
  field = 0;
  wireType = 0;
  /** A varint field's value. */
  value = 0;
  /** Where a delimited field's bytes lie. */
  start = 0;
  end = 0;
  readonly #bytes: Buffer;
  #limit = 0;

  constructor(bytes: Buffer) {
    this.#bytes = bytes;
  }

  open(start: number, end: number): void {
    this.end = start;
    this.#limit = end;
  }

  /** Moves to the next field. False at the message's end. */
  next(): boolean {
    if (this.end === this.#limit) return false;
    const tag = this.#varint();
    this.field = Math.floor(tag / 8);
    this.wireType = tag % 8;
    const length = this.#length();
    this.start = this.end;
    this.end += length;
    if (this.end > this.#limit) throw new RangeError('A field runs past its message');
    return true;
  }

  #length(): number {
    switch (this.wireType) {
      case VARINT:
        this.value = this.#varint();
        return 0;
      case DELIMITED:
        return this.#varint();
      case FIXED_64:
        return 8;
      case FIXED_32:
        return 4;
      default:
        throw new RangeError('Unknown wire type');
    }
  }

  #varint(): number {
    let value = 0;
    for (let size = 0, scale = 1; size < LONGEST_VARINT && this.end < this.#limit; size++, scale *= 128) {
      const byte = this.#bytes[this.end++] as number;
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    throw new RangeError('A varint does not end');
  }
}
