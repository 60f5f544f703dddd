import { createHash } from 'node:crypto';
import { ByteWriter, messageOf, ValidationError } from '@millrace/core';
import type { RootDatabase } from 'lmdb';
import { Entry } from './entry.js';
import { type Identity, identityOf } from './identity.js';
import { ValueReader, writeDouble, writeInt32, writeValue } from './value-codec.js';

// Named by a variable, so that bundlers leave this native package out.
const LMDB_PACKAGE: string = 'lmdb';

// LMDB limits a key's length, so a longer one is stored under its hash.
const LONGEST_KEY = 500;
const TABLE_BYTES = 4;
const PREFIX_BYTES = TABLE_BYTES + 8;
// No value starts with either byte.
const HASHED = 0xfe;
const AFTER_ALL_KEYS = 0xff;
const PAGE_KEYS = 256;
// Address space only. The map grows past it, but each growth keeps the old mapping resident too.
const FIRST_MAP_BYTES = 2 ** 32;

/**
 * Entries in LMDB, by table, time and key. It is scratch space that a start can fill from the
 * checkpoint, so it is never synced and its layout is no part of the checkpoint format.
 */
export class Disk {
  /** It was opened on a file that holds the checkpoint's state. */
  readonly filled: boolean;
  readonly #db: RootDatabase<Buffer, Buffer>;
  readonly #key = new ByteWriter();
  readonly #value = new ByteWriter();

  private constructor(db: RootDatabase<Buffer, Buffer>, filled: boolean) {
    this.filled = filled;
    this.#db = db;
  }

  static async open(path: string, filled: boolean): Promise<Disk> {
    const lmdb: typeof import('lmdb') = await import(LMDB_PACKAGE).catch((cause) => {
      throw new ValidationError(
        'STATE_BACKEND_MISSING',
        `State on disk needs the optional package lmdb. Install it. ${messageOf(cause)}`,
        { cause },
      );
    });
    const options = { noSubdir: true, noSync: true, overlappingSync: false, mapSize: FIRST_MAP_BYTES };
    return new Disk(lmdb.open({ path, keyEncoding: 'binary', encoding: 'binary', ...options }), filled);
  }

  get(table: number, time: number, identity: Identity): Entry | undefined {
    return this.#read(this.#keyOf(table, time, identity));
  }

  /** Stores or deletes each entry, and returns the number of bytes stored. */
  write(entries: Iterable<Entry>): number {
    let bytes = 0;
    this.#db.transactionSync(() => {
      for (const entry of entries) {
        const key = this.#keyOf(entry.table, entry.time, identityOf(entry.key));
        if (entry.value === undefined) {
          this.#db.removeSync(key);
        } else {
          this.#value.length = 0;
          entry.write(this.#value);
          this.#db.putSync(key, this.#value.view());
          bytes += this.#value.length;
        }
      }
    });
    return bytes;
  }

  /** The entries of one time. It holds no transaction between steps, and reads each entry as it is due. */
  *entries(table: number, time: number): Generator<Entry> {
    let { start, end } = this.#rangeOf(table, time);
    for (;;) {
      const keys = Array.from(this.#db.getKeys({ start, end, limit: PAGE_KEYS }), (key) => Buffer.from(key));
      for (const key of keys) {
        const entry = this.#read(key);
        if (entry) yield entry;
      }
      const last = keys[PAGE_KEYS - 1];
      if (!last) return;
      start = Buffer.concat([last, Uint8Array.of(0)]);
    }
  }

  /** Each time of a table, with its number of entries. */
  *sizes(table: number): Generator<[time: number, size: number]> {
    // The bytes of time 0 sort first.
    let { start } = this.#rangeOf(table, 0);
    for (;;) {
      const [first] = this.#db.getKeys({ start, limit: 1 });
      if (first?.readInt32LE(0) !== table) return;
      const time = first.readDoubleLE(TABLE_BYTES);
      const range = this.#rangeOf(table, time);
      yield [time, this.#db.getKeysCount(range)];
      start = range.end;
    }
  }

  close(): Promise<void> {
    return this.#db.close();
  }

  #read(key: Buffer): Entry | undefined {
    const bytes = this.#db.getBinaryFast(key);
    return bytes && Entry.read(new ValueReader(bytes));
  }

  #rangeOf(table: number, time: number): { start: Buffer; end: Buffer } {
    const start = Buffer.from(this.#prefix(table, time).view());
    return { start, end: Buffer.concat([start, Uint8Array.of(AFTER_ALL_KEYS)]) };
  }

  #prefix(table: number, time: number): ByteWriter {
    this.#key.length = 0;
    writeInt32(this.#key, table);
    // Adding 0 turns -0 into the 0 that the table files it under.
    writeDouble(this.#key, time + 0);
    return this.#key;
  }

  #keyOf(table: number, time: number, identity: Identity): Buffer {
    const key = this.#prefix(table, time);
    writeValue(key, identity);
    if (key.length > LONGEST_KEY) {
      const hash = createHash('sha256').update(key.view()).digest();
      key.length = PREFIX_BYTES;
      key.byte(HASHED);
      key.bytes(hash);
    }
    return key.view();
  }
}
