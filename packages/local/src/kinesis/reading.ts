import { has, type Json, oneOf, text, timestamp } from '../support/fields.js';
import { invalidArgument } from '../support/service-error.js';
import type { Shard, StoredRecord } from './shard.js';
import type { Stream } from './stream.js';

export const SEQUENCE_NUMBER = /^(0|[1-9]\d{0,128})$/;
export const MAX_PAGE_RECORDS = 10_000;

const START_TYPES = [
  'AT_SEQUENCE_NUMBER',
  'AFTER_SEQUENCE_NUMBER',
  'TRIM_HORIZON',
  'LATEST',
  'AT_TIMESTAMP',
] as const;

/** The position that a request asks for. Polling and fan-out name the same members differently. */
export function startPosition(
  stream: Stream,
  shard: Shard,
  request: Json,
  keys: { type: string; sequenceNumber: string },
): number {
  const type = oneOf(request, keys.type, START_TYPES);
  const bySequence = type === 'AT_SEQUENCE_NUMBER' || type === 'AFTER_SEQUENCE_NUMBER';
  if (bySequence !== has(request, keys.sequenceNumber)) {
    throw invalidArgument(`${type} ${bySequence ? 'needs a' : 'takes no'} ${keys.sequenceNumber}`);
  }
  if (type === 'TRIM_HORIZON') return shard.opened.ordinal;
  if (type === 'LATEST') return stream.tip;
  if (type === 'AT_TIMESTAMP') return positionAtTime(stream, shard, request);

  const sequenceNumber = text(request, keys.sequenceNumber, SEQUENCE_NUMBER);
  const ordinal = shard.ordinalOf(sequenceNumber);
  if (ordinal === undefined) {
    throw invalidArgument(
      `${keys.sequenceNumber} ${sequenceNumber} used on shard ${shard.id} in stream ${stream.name} is invalid because it did not come from this shard.`,
    );
  }
  return type === 'AT_SEQUENCE_NUMBER' ? ordinal - 1 : ordinal;
}

function positionAtTime(stream: Stream, shard: Shard, request: Json): number {
  if (!has(request, 'Timestamp')) throw invalidArgument('AT_TIMESTAMP needs a Timestamp');
  const time = timestamp(request, 'Timestamp');
  const now = stream.environment.clock.now();
  if (time > now) {
    throw invalidArgument(
      `The timestampInMillis parameter cannot be greater than the currentTimestampInMillis. timestampInMillis: ${time}, currentTimestampInMillis: ${now}`,
    );
  }
  const first = shard.records.find((record) => record.arrivalTime >= time);
  return first ? first.ordinal - 1 : stream.tip;
}

export interface Page {
  /** The members that a GetRecords reply and a subscription's event share. */
  readonly body: Json;
  readonly bytes: number;
  /** Where the next page starts; `undefined` at the end of a closed shard. */
  readonly next: number | undefined;
}

/** The records after `position`, within the limits. One record is never too many bytes. */
export function readPage(
  shard: Shard,
  position: number,
  limits: { records: number; bytes: number },
  now: number,
): Page {
  const records: Json[] = [];
  let index = shard.indexAfter(position);
  let next = position;
  let bytes = 0;
  for (; index < shard.records.length && records.length < limits.records; index++) {
    const record = shard.records[index] as StoredRecord;
    if (records.length > 0 && bytes + record.bytes > limits.bytes) break;
    bytes += record.bytes;
    next = record.ordinal;
    records.push({
      ApproximateArrivalTimestamp: record.arrivalTime / 1000,
      Data: record.data,
      PartitionKey: record.partitionKey || undefined,
      SequenceNumber: shard.sequenceNumber(record.ordinal),
    });
  }
  const unread = shard.records[index];
  const ended = shard.closed !== undefined && !unread;
  return {
    body: {
      Records: records,
      MillisBehindLatest: unread ? Math.max(1, Math.round(now - unread.arrivalTime)) : 0,
      ChildShards: ended ? shard.describeChildren() : undefined,
    },
    bytes,
    next: ended ? undefined : next,
  };
}
