import { gzipSync } from 'node:zlib';
import {
  type ByteWriter,
  type Encoder,
  type Option,
  OptionError,
  option,
  type Serializer,
  toEncoder,
} from '@millrace/core';

/** Declare it as `compression`. */
export const compressionOption: Option<'none' | 'gzip'> = option.choice({
  key: 'sink.compression',
  values: ['none', 'gzip'],
  default: 'none',
  beyondFlink: 'results',
  text: 'How payloads are compressed. Size limits apply to the compressed bytes.',
});

interface SerializationSchema<T> {
  serialize(record: T): string | Uint8Array;
}

/** A function such as `JSON.stringify`, a format, or an object like Flink's `SerializationSchema`. */
export type SinkSerializer<T> = Serializer<T> | SerializationSchema<T>;

/** Checks a sink's `serialize` option. */
export function encoderOf<T>(serialize: SinkSerializer<T> | undefined): Encoder<T> {
  if (typeof serialize === 'function') return toEncoder(serialize);
  const methods: Partial<Encoder<T> & SerializationSchema<T>> = serialize ?? {};
  if (typeof methods.encode === 'function') return serialize as Encoder<T>;
  if (typeof methods.serialize === 'function') return toEncoder(methods.serialize.bind(serialize));
  const problem =
    serialize === undefined ? "Missing required option 'serialize'." : "Option 'serialize' is wrong.";
  throw new OptionError('serialize', `${problem} It must be a function such as JSON.stringify, or a format.`);
}

/** Replaces what was written from `start` on with its gzip form. */
export function gzipFrom(out: ByteWriter, start: number): void {
  const compressed = gzipSync(out.buffer.subarray(start, out.length));
  out.length = start;
  out.bytes(compressed);
}

/** The bytes of a saved entry's base64 `data`. Node alone would pass over damage in silence. */
export function savedBytes(data: unknown): Buffer {
  const bytes = typeof data === 'string' ? Buffer.from(data, 'base64') : undefined;
  if (!bytes || bytes.toString('base64') !== data) throw new Error("its 'data' is not base64.");
  return bytes;
}
