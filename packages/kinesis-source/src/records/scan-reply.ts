import { ReplyShapeError, readBase64 } from '@millrace/aws-base';
import { ByteWriter, Payloads } from '@millrace/core';
import {
  CLOSE_ARRAY,
  CLOSE_OBJECT,
  JsonCursor,
  literal,
  OPEN_ARRAY,
  OPEN_OBJECT,
  QUOTE,
} from './json-cursor.js';
import type { Page } from './page.js';

/** A GetRecords reply. */
export interface RecordsReply {
  readonly page: Page;
  readonly nextIterator: string | undefined;
  /** Undefined when the service does not say. */
  readonly lagMs: number | undefined;
  readonly childIds: readonly string[];
}

// A record's fields, by their slot in the table of offsets.
const SEQUENCE = 0;
const KEY = 1;
const TIME = 2;
const SLOTS = 3;
const DATA = 3;
const OTHER = -1;
const NAMES = ['SequenceNumber', 'PartitionKey', 'ApproximateArrivalTimestamp', 'Data'];
const LITERALS = NAMES.map((name) => literal(`"${name}":`));
const FIELD_BY_INITIAL = new Int8Array(256).fill(OTHER);
for (const [field, name] of NAMES.entries()) FIELD_BY_INITIAL[name.charCodeAt(0)] = field;

const NULL_INITIAL = 0x6e;
// Only a first guess at the number of records; the tables grow past it.
const USUAL_RECORD_BYTES = 200;

/** Keeps the reply, and where in it each record's metadata lies. */
class ScannedPage implements Page {
  readonly payloads: Payloads;
  readonly bytes: number;
  readonly #json: JsonCursor;
  readonly #offsets: Int32Array;

  constructor(json: JsonCursor, payloads: Payloads, offsets: Int32Array) {
    this.payloads = payloads;
    this.bytes = json.bytes.length + payloads.bytes.length;
    this.#json = json;
    this.#offsets = offsets;
  }

  sequenceNumber(index: number): string {
    return this.#field(index, SEQUENCE) as string;
  }

  subSequenceNumber(): undefined {
    return undefined;
  }

  partitionKey(index: number): string | undefined {
    return this.#field(index, KEY) as string | undefined;
  }

  arrivalTime(index: number): number {
    return Math.round(Number(this.#field(index, TIME) ?? 0) * 1000);
  }

  #field(index: number, field: number): unknown {
    this.#json.at = this.#offsets[index * SLOTS + field] as number;
    return this.#json.at === 0 ? undefined : (this.#json.value() ?? undefined);
  }
}

function readFieldName(json: JsonCursor): number {
  json.peek();
  const likely = FIELD_BY_INITIAL[json.bytes[json.at + 1] ?? 0] as number;
  const expected = likely === OTHER ? undefined : LITERALS[likely];
  return expected && json.takeLiteral(expected) ? likely : NAMES.indexOf(json.key());
}

function readData(json: JsonCursor, out: ByteWriter): void {
  const start = json.at;
  json.skipString();
  if (readBase64(out, json.bytes, start + 1, json.at - 1)) return;
  // JSON may spell any character as an escape.
  json.at = start;
  const unescaped = Buffer.from(json.value() as string);
  if (!readBase64(out, unescaped, 0, unescaped.length)) throw new SyntaxError('Data is not base64');
}

function readRecord(json: JsonCursor, out: ByteWriter, offsets: Int32Array, base: number): void {
  let hasData = false;
  json.expect(OPEN_OBJECT);
  do {
    const field = readFieldName(json);
    const first = json.peek();
    if (field === DATA && first === QUOTE) {
      readData(json, out);
      hasData = true;
    } else {
      if (field !== OTHER && field !== DATA && first !== NULL_INITIAL) offsets[base + field] = json.at;
      json.skipValue();
    }
  } while (json.next(CLOSE_OBJECT));
  if (!hasData || json.bytes[offsets[base + SEQUENCE] as number] !== QUOTE) {
    throw new SyntaxError('A record lacks its data or sequence number');
  }
}

function doubled(table: Int32Array): Int32Array<ArrayBuffer> {
  const larger = new Int32Array(table.length * 2);
  larger.set(table);
  return larger;
}

function readRecords(json: JsonCursor): Page {
  const size = json.bytes.length;
  const out = new ByteWriter(Math.ceil(size * 0.75));
  // Record i's payload lies between bounds[i] and bounds[i + 1].
  let bounds = new Int32Array(Math.ceil(size / USUAL_RECORD_BYTES) + 1);
  let offsets = new Int32Array(bounds.length * SLOTS);
  let count = 0;
  for (let more = json.enter(OPEN_ARRAY, CLOSE_ARRAY); more; more = json.next(CLOSE_ARRAY)) {
    if (count + 1 === bounds.length) {
      bounds = doubled(bounds);
      offsets = doubled(offsets);
    }
    readRecord(json, out, offsets, count * SLOTS);
    bounds[++count] = out.length;
  }
  return new ScannedPage(json, new Payloads(out.view(), bounds, bounds.subarray(1), count), offsets);
}

function readReply(json: JsonCursor): RecordsReply {
  const fields = new Map<string, unknown>();
  let page: Page | undefined;
  for (let more = json.enter(OPEN_OBJECT, CLOSE_OBJECT); more; more = json.next(CLOSE_OBJECT)) {
    const key = json.key();
    if (key === 'Records') page = readRecords(json);
    else fields.set(key, json.value());
  }
  if (!page || json.peek() !== undefined) throw new SyntaxError('Records is missing, or text follows');
  const iterator = fields.get('NextShardIterator');
  const lag = fields.get('MillisBehindLatest');
  const children = (fields.get('ChildShards') ?? []) as { ShardId: string }[];
  return {
    page,
    nextIterator: typeof iterator === 'string' && iterator !== '' ? iterator : undefined,
    lagMs: typeof lag === 'number' ? lag : undefined,
    childIds: children.map((child) => child.ShardId),
  };
}

/** Reads a GetRecords reply as bytes: all payloads go into one buffer, and no record becomes an object. */
export function scanRecordsReply(reply: Buffer): RecordsReply {
  try {
    return readReply(new JsonCursor(reply));
  } catch {
    // The parser's own message could quote a payload.
    throw new ReplyShapeError('GetRecords', 'it is not a complete list of records');
  }
}
