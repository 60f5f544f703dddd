import type { ByteWriter, Value } from '@millrace/core';
import { ValueReader, writeDouble, writeInt32, writeOptionalValue, writeValue } from './value-codec.js';

/** One key of one table, as it is held in the heap, on disk and in checkpoints. */
export class Entry {
  readonly table: number;
  readonly time: number;
  readonly key: Value;
  /** Undefined once the key is deleted. */
  value: Value | undefined;
  writtenAt: number;
  /** It differs from what the changelog last got. */
  changed = false;
  /** The changelog holds a value for it, so its deletion must be written there too. */
  logged = false;

  constructor(table: number, time: number, key: Value, value: Value | undefined, writtenAt: number) {
    this.table = table;
    this.time = time;
    this.key = key;
    this.value = value;
    this.writtenAt = writtenAt;
  }

  static read(reader: ValueReader): Entry {
    const entry = new Entry(
      reader.int32(),
      reader.value() as number,
      reader.value(),
      reader.optionalValue(),
      reader.double(),
    );
    entry.logged = true;
    return entry;
  }

  static *readAll(bytes: Buffer): Generator<Entry> {
    const reader = new ValueReader(bytes);
    while (!reader.done) yield Entry.read(reader);
  }

  write(out: ByteWriter): void {
    writeInt32(out, this.table);
    writeValue(out, this.time);
    writeValue(out, this.key);
    writeOptionalValue(out, this.value);
    writeDouble(out, this.writtenAt);
  }
}
