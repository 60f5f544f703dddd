import { formatRow, RowPool } from '../rows.js';
import type { Workload } from '../workload.js';

const MAX_PAGE_RECORDS = 10_000;
/** What a shard may give in one second. */
const MAX_PAGE_BYTES = 2 * 1024 * 1024;
const SEQUENCE_PREFIX = '49'.padEnd(44, '6');

/** One shard's records, rendered once as GetRecords sends them. Every shard of the input replays the same. */
export class ShardLog {
  readonly length: number;
  readonly #bytes: Buffer;
  /** Where each record starts, and where the last one ends. A comma follows each. */
  readonly #offsets: number[] = [0];
  readonly #pageRecords: number;

  constructor({ records, shards, rowBytes, format }: Workload) {
    this.length = records / shards;
    this.#pageRecords = Math.min(MAX_PAGE_RECORDS, Math.floor(MAX_PAGE_BYTES / rowBytes));
    const arrival = Math.floor(Date.now() / 1000) - 60.123;
    const rendered = Array.from({ length: this.length }, (_, index) => {
      const row = RowPool.of(rowBytes).at(index);
      const text = `${JSON.stringify({
        ApproximateArrivalTimestamp: arrival,
        Data: btoa(formatRow(row, format)),
        PartitionKey: String(row.user_id),
        SequenceNumber: SEQUENCE_PREFIX + String(index).padStart(12, '0'),
      })},`;
      this.#offsets.push((this.#offsets.at(-1) as number) + text.length);
      return Buffer.from(text);
    });
    this.#bytes = Buffer.concat(rendered);
  }

  /** The iterator that a GetShardIterator request asks for. An iterator is a record's index. */
  iterator(request: { ShardIteratorType: string; StartingSequenceNumber?: string }): string {
    const { ShardIteratorType: type, StartingSequenceNumber: sequenceNumber } = request;
    if (sequenceNumber === undefined) return String(type === 'LATEST' ? this.length : 0);
    const index = Number(sequenceNumber.slice(SEQUENCE_PREFIX.length));
    return String(type === 'AFTER_SEQUENCE_NUMBER' ? index + 1 : index);
  }

  /** The parts of the reply to a GetRecords request. */
  page(request: { ShardIterator: string; Limit?: number }): Buffer[] {
    const start = Number(request.ShardIterator);
    const end = Math.min(start + Math.min(request.Limit ?? MAX_PAGE_RECORDS, this.#pageRecords), this.length);
    const from = this.#offsets[start] as number;
    const lag = end < this.length ? 60_000 : 0;
    return [
      Buffer.from(`{"MillisBehindLatest":${lag},"NextShardIterator":"${end}","Records":[`),
      this.#bytes.subarray(from, Math.max(from, (this.#offsets[end] as number) - 1)),
      Buffer.from(']}'),
    ];
  }
}
