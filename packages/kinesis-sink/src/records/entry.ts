import { Payload } from '@millrace/async-sink-base';
import { writeBase64 } from '@millrace/aws-base';
import { type ByteWriter, Literal, readText } from '@millrace/core';
import { md5Prefix } from '../shards/md5.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN = new Literal('{"Data":"');
const MIDDLE = new Literal('","PartitionKey":');
const CLOSE = 0x7d;

/** One Kinesis record: its data and then its key in UTF-8, both of which the service counts. */
export class Entry extends Payload {
  keyStart = 0;
  /** Such a key says nothing about the record. */
  hasRandomKey = false;
  #hashPrefix: number | undefined;

  setKey(keyStart: number, isRandom: boolean): this {
    this.keyStart = keyStart;
    this.hasRandomKey = isRandom;
    this.#hashPrefix = undefined;
    return this;
  }

  /** Made anew each time. A string kept until the reply would be copied twice by the garbage collector. */
  get key(): string {
    return readText(this.bytes, this.keyStart, this.end);
  }

  hasKeyOf(other: Entry): boolean {
    const size = this.end - this.keyStart;
    if (other.end - other.keyStart !== size) return false;
    for (let index = 0; index < size; index++) {
      if (this.bytes[this.keyStart + index] !== other.bytes[other.keyStart + index]) return false;
    }
    return true;
  }

  /** The top 32 bits of the key's hash. Most sinks never ask. */
  get hashPrefix(): number {
    // Kept signed, which needs no heap number.
    this.#hashPrefix ??= md5Prefix(this.bytes, this.keyStart, this.end);
    return this.#hashPrefix >>> 0;
  }
}

/** Appends the entry as an element of a request's `Records`. */
export function writeEntry(out: ByteWriter, entry: Entry): void {
  const { bytes, start, keyStart, end } = entry;
  OPEN.writeTo(out);
  writeBase64(out, bytes, start, keyStart);
  MIDDLE.writeTo(out);
  const buffer = out.reserve(end - keyStart + 2);
  let at = out.length;
  let isPlain = true;
  buffer[at++] = QUOTE;
  for (let from = keyStart; from < end; from++) {
    const byte = bytes[from] as number;
    if (byte < 0x20 || byte === QUOTE || byte === BACKSLASH) isPlain = false;
    buffer[at++] = byte;
  }
  buffer[at++] = QUOTE;
  if (isPlain) out.length = at;
  else out.text(JSON.stringify(bytes.toString('utf8', keyStart, end)));
  out.byte(CLOSE);
}
