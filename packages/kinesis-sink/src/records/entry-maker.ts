import { encoderOf, gzipFrom, PayloadStore, type SavedForm, savedBytes } from '@millrace/async-sink-base';
import { EncodeError, type Encoder, type Json, OptionError, type RowKind } from '@millrace/core';
import type { KinesisSinkOptions, PartitionKeyGenerator } from '../options.js';
import { Entry } from './entry.js';
import { writeRandomKey } from './random-key.js';

/** In UTF-16 units, the stricter way to count the service's "characters". */
export const MAX_KEY_LENGTH = 256;

function checkKey(key: unknown): string {
  if (typeof key === 'string' && key.length > 0 && key.length <= MAX_KEY_LENGTH) return key;
  let found = `is ${key === null ? 'null' : typeof key}`;
  if (typeof key === 'string') found = key === '' ? 'is empty' : `has ${key.length} characters`;
  throw new EncodeError(
    `A record's partition key ${found}. Kinesis needs a string of 1 to ${MAX_KEY_LENGTH} characters.`,
  );
}

function keyFunction<T>(
  generator: PartitionKeyGenerator<T> | undefined,
): ((record: T) => string) | undefined {
  if (generator === undefined || typeof generator === 'function') return generator;
  if (typeof generator?.apply === 'function') return (record) => generator.apply(record);
  throw new OptionError('partitionKey', "Option 'partitionKey' must be a function from a record to its key.");
}

/** Turns records into entries, and entries into what snapshots and dead letters hold. */
export class EntryMaker<T> implements SavedForm<Entry> {
  readonly kind = 'kinesis';
  readonly #encoder: Encoder<T>;
  readonly #keyOf: ((record: T) => string) | undefined;
  readonly #gzip: boolean;
  readonly #store = new PayloadStore(() => new Entry());

  constructor({ serialize, partitionKey, compression }: KinesisSinkOptions<T>) {
    this.#encoder = encoderOf(serialize);
    this.#keyOf = keyFunction(partitionKey);
    this.#gzip = compression === 'gzip';
  }

  make(record: T, kind: RowKind): Entry {
    const key = this.#keyOf && checkKey(this.#keyOf(record));
    const out = this.#store.writer();
    const start = out.length;
    this.#encoder.encode(record, out, kind);
    if (this.#gzip) gzipFrom(out, start);
    const keyStart = out.length;
    if (key === undefined) writeRandomKey(out);
    else out.text(key);
    return this.#store.finish(out, start).setKey(keyStart, key);
  }

  recycle(entry: Entry): void {
    this.#store.recycle(entry);
  }

  save(entry: Entry): Json {
    const saved = {
      data: entry.bytes.toString('base64', entry.start, entry.keyStart),
      partitionKey: entry.key,
    };
    return entry.chosenKey === undefined ? { ...saved, randomKey: true } : saved;
  }

  load(saved: Json): Entry {
    const { data, partitionKey, randomKey } = saved as Readonly<Record<string, unknown>>;
    const key = checkKey(partitionKey);
    const out = this.#store.writer();
    const start = out.length;
    out.bytes(savedBytes(data));
    const keyStart = out.length;
    out.text(key);
    return this.#store.finish(out, start).setKey(keyStart, randomKey === true ? undefined : key);
  }
}
