import { cbor } from '@smithy/core/cbor';
import { formatRow, RowPool } from '../rows.js';
import type { Workload } from '../workload.js';

const MAX_PAGE_RECORDS = 10_000;
/** About what a shard may give in one second. */
const MAX_PAGE_BYTES = 2_000_000;
const SEQUENCE_PREFIX = '49'.padEnd(44, '6');
const CBOR_OPEN_LIST = Buffer.of(0x9f);
const CBOR_CLOSE_LIST = Buffer.of(0xff);

interface StoredRecord {
  readonly ApproximateArrivalTimestamp: number;
  readonly Data: string;
  readonly PartitionKey: string;
  readonly SequenceNumber: string;
}

interface Protocol {
  record(record: StoredRecord): Uint8Array;
  /** `head` ends with an empty `Records`, into which the rendered records go. */
  page(head: object, records: Buffer): Uint8Array[];
}

const PROTOCOLS = {
  json: {
    record: ({ ApproximateArrivalTimestamp: ms, Data, ...rest }) =>
      Buffer.from(
        `${JSON.stringify({ ApproximateArrivalTimestamp: ms / 1000, Data: btoa(Data), ...rest })},`,
      ),
    page: (head, records) => [
      Buffer.from(JSON.stringify(head).slice(0, -']}'.length)),
      records.subarray(0, -','.length),
      Buffer.from(']}'),
    ],
  },
  cbor: {
    record: (record) => cbor.serialize({ ...record, Data: Buffer.from(record.Data) }),
    page: (head, records) => [cbor.serialize(head).subarray(0, -1), CBOR_OPEN_LIST, records, CBOR_CLOSE_LIST],
  },
} satisfies Record<string, Protocol>;

type ProtocolName = keyof typeof PROTOCOLS;

interface Rendering {
  readonly bytes: Buffer;
  /** Where each record starts, and where the last one ends. */
  readonly offsets: readonly number[];
}

/** One shard's records, rendered once as GetRecords sends them. Every shard of the input replays the same. */
export class ShardLog {
  readonly #workload: Workload;
  readonly #length: number;
  readonly #renderings: Partial<Record<ProtocolName, Rendering>>;
  #startedAt = 0;

  constructor(workload: Workload) {
    this.#workload = workload;
    this.#length = workload.records / workload.shards;
    this.#renderings = { json: this.#render('json') };
  }

  /** Records that arrive over time begin to do so now. */
  restart(): void {
    this.#startedAt = performance.now();
  }

  /** The iterator that a GetShardIterator request asks for. An iterator is a record's index. */
  iterator(request: { ShardIteratorType: string; StartingSequenceNumber?: string }): string {
    const { ShardIteratorType: type, StartingSequenceNumber: sequenceNumber } = request;
    if (sequenceNumber === undefined) return String(type === 'LATEST' ? this.#arrived() : 0);
    const index = Number(sequenceNumber.slice(SEQUENCE_PREFIX.length));
    return String(type === 'AFTER_SEQUENCE_NUMBER' ? index + 1 : index);
  }

  /** The parts of the reply to a GetRecords request. */
  page(request: { ShardIterator: string; Limit?: number }, protocol: ProtocolName): Uint8Array[] {
    this.#renderings[protocol] ??= this.#render(protocol);
    const { bytes, offsets } = this.#renderings[protocol];
    const fitting = Math.floor(MAX_PAGE_BYTES / this.#workload.rowBytes);
    const start = Number(request.ShardIterator);
    const tip = this.#arrived();
    const end = Math.min(start + Math.min(request.Limit ?? MAX_PAGE_RECORDS, fitting), tip);
    const head = { MillisBehindLatest: end < tip ? 60_000 : 0, NextShardIterator: String(end), Records: [] };
    return PROTOCOLS[protocol].page(head, bytes.subarray(offsets[start], offsets[end]));
  }

  #arrived(): number {
    const { seconds } = this.#workload;
    if (seconds === undefined) return this.#length;
    return Math.floor(this.#length * Math.min(1, (performance.now() - this.#startedAt) / 1000 / seconds));
  }

  #render(protocol: ProtocolName): Rendering {
    const { rowBytes, format } = this.#workload;
    const arrival = Math.floor(Date.now() / 1000) * 1000 - 60_123;
    const offsets = [0];
    const rendered = Array.from({ length: this.#length }, (_, index) => {
      const row = RowPool.of(rowBytes).at(index);
      const bytes = PROTOCOLS[protocol].record({
        ApproximateArrivalTimestamp: arrival,
        Data: formatRow(row, format),
        PartitionKey: String(row.user_id),
        SequenceNumber: SEQUENCE_PREFIX + String(index).padStart(12, '0'),
      });
      offsets.push((offsets.at(-1) as number) + bytes.length);
      return bytes;
    });
    return { bytes: Buffer.concat(rendered), offsets };
  }
}
