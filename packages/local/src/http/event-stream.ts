import { crc32 } from 'node:zlib';
import type { Json } from '../support/fields.js';

export const EVENT_STREAM_TYPE = 'application/vnd.amazon.eventstream';
const STRING_HEADER = 7;
const PRELUDE_BYTES = 12;
const CHECKSUM_BYTES = 4;

export function eventFrame(type: string, payload: Json): Buffer {
  return frame({ ':message-type': 'event', ':event-type': type }, payload);
}

export function exceptionFrame(name: string, message: string): Buffer {
  return frame({ ':message-type': 'exception', ':exception-type': name }, { message });
}

/** A message of AWS's event stream encoding: two lengths and their CRC, headers, payload, and a CRC of it all. */
function frame(headers: Record<string, string>, payload: Json): Buffer {
  const head = Buffer.concat(
    Object.entries({ ...headers, ':content-type': 'application/x-amz-json-1.1' }).map(encodeHeader),
  );
  const body = JSON.stringify(payload);
  const checksumAt = PRELUDE_BYTES + head.length + Buffer.byteLength(body);
  const message = Buffer.allocUnsafe(checksumAt + CHECKSUM_BYTES);
  message.writeUInt32BE(message.length, 0);
  message.writeUInt32BE(head.length, 4);
  message.writeUInt32BE(crc32(message.subarray(0, 8)), 8);
  head.copy(message, PRELUDE_BYTES);
  message.write(body, PRELUDE_BYTES + head.length);
  message.writeUInt32BE(crc32(message.subarray(0, checksumAt)), checksumAt);
  return message;
}

function encodeHeader([name, value]: [string, string]): Buffer {
  const bytes = Buffer.from(value);
  return Buffer.concat([
    Buffer.of(name.length),
    Buffer.from(name),
    Buffer.of(STRING_HEADER, bytes.length >> 8, bytes.length & 0xff),
    bytes,
  ]);
}
