import { Payload } from '@millrace/async-sink-base';
import { writeBase64 } from '@millrace/aws-base';
import type { ByteWriter } from '@millrace/core';
import { md5Prefix } from '../shards/md5.js';

const QUOTE = 0x22;
const BACKSLASH = 0x5c;
const OPEN = Buffer.from('{"Data":"');
const MIDDLE = Buffer.from('","PartitionKey":');
const CLOSE = 0x7d;

/** One Kinesis record: its data and then its key in UTF-8, both of which the service counts. */
export class Entry extends Payload {
  keyStart = 0;
  /** Unset when the key is random, and so says nothing about the record. */
  chosenKey: string | undefined;
  #hashPrefix: number | undefined;

  setKey(keyStart: number, chosenKey: string | undefined): this {
    this.keyStart = keyStart;
    this.chosenKey = chosenKey;
    this.#hashPrefix = undefined;
    return this;
  }

  get key(): string {
    return this.chosenKey ?? this.bytes.toString('latin1', this.keyStart, this.end);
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
  out.bytes(OPEN);
  writeBase64(out, bytes, start, keyStart);
  out.bytes(MIDDLE);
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
