import type { Entry } from '../../calls/fault.js';
import type { Operations } from '../../calls/service.js';
import { blob, has, type Json, optionalText, structures, text, violation } from '../../support/fields.js';
import { invalidArgument } from '../../support/service-error.js';
import { SEQUENCE_NUMBER } from '../reading.js';
import type { Shard } from '../shard.js';
import type { IncomingRecord, Stream } from '../stream.js';
import type { Streams } from '../streams.js';
import { HASH_KEY, rateExceededMessage, shardThrottled, stopIfDryRun, THROTTLED } from './common.js';

const MAX_RECORDS = 500;
const MAX_CALL_BYTES = 10 * 1024 * 1024;
const MAX_KEY_LENGTH = 256;

/** Checks an entry of a put against the limits, and finds its shard. */
export function incomingRecord(stream: Stream, entry: Json): IncomingRecord {
  const data = blob(entry, 'Data');
  const keyless = stream.distribution === 'AUTO' && !has(entry, 'PartitionKey');
  const partitionKey = keyless ? '' : partitionKeyOf(entry);
  const bytes = Buffer.byteLength(data, 'base64') + Buffer.byteLength(partitionKey);
  const maxBytes = stream.maxRecordSizeKiB * 1024;
  if (bytes > maxBytes) {
    throw violation('Data', `have length less than or equal to ${maxBytes}, with its partition key`);
  }
  return { data, partitionKey, bytes, shard: route(stream, entry, partitionKey) };
}

function partitionKeyOf(entry: Json): string {
  const key = text(entry, 'PartitionKey');
  // Counted in UTF-16 units, the stricter of the two ways to read "characters".
  if (key.length < 1 || key.length > MAX_KEY_LENGTH) {
    throw violation('PartitionKey', `have length between 1 and ${MAX_KEY_LENGTH}`);
  }
  return key;
}

function route(stream: Stream, entry: Json, partitionKey: string): Shard {
  if (stream.distribution === 'AUTO') return stream.nextShardInTurn();
  const hashKey = optionalText(entry, 'ExplicitHashKey', HASH_KEY);
  return hashKey === undefined ? stream.shardForKey(partitionKey) : stream.shardForHashKey(BigInt(hashKey));
}

function describe(record: IncomingRecord): Entry {
  const data = Buffer.from(record.data, 'base64');
  return { data, text: data.toString(), partitionKey: record.partitionKey };
}

export function writeOperations(streams: Streams): Operations {
  return {
    PutRecord(input, context) {
      const stream = streams.serving(input);
      const record = incomingRecord(stream, input);
      optionalText(input, 'SequenceNumberForOrdering', SEQUENCE_NUMBER);
      stopIfDryRun(input);
      if (!record.shard.admit(record.bytes)) throw shardThrottled(stream, record.shard);
      context.countAccepted();
      return { ShardId: record.shard.id, SequenceNumber: stream.append(record), EncryptionType: 'NONE' };
    },

    PutRecords(input, context) {
      const entries = structures(input, 'Records', MAX_RECORDS);
      const stream = streams.serving(input);
      const records = entries.map((entry) => incomingRecord(stream, entry));
      if (records.reduce((sum, record) => sum + record.bytes, 0) > MAX_CALL_BYTES) {
        throw invalidArgument(`Records size exceeds the limit of ${MAX_CALL_BYTES} bytes`);
      }
      stopIfDryRun(input);

      const verdicts = context.judge(records, {
        throttled: THROTTLED,
        describe,
        admit: (record) => record.shard.admit(record.bytes),
      });
      const results = verdicts.map(({ entry, store, error }) => {
        const sequenceNumber = store ? stream.append(entry) : undefined;
        if (error === undefined) return { SequenceNumber: sequenceNumber, ShardId: entry.shard.id };
        const message = error === THROTTLED ? rateExceededMessage(stream, entry.shard) : 'Injected fault';
        return { ErrorCode: error, ErrorMessage: message };
      });
      const failed = verdicts.filter((verdict) => verdict.error !== undefined).length;
      return { FailedRecordCount: failed, Records: results, EncryptionType: 'NONE' };
    },
  };
}
