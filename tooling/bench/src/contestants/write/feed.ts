import type { Sink } from '@millrace/core';
import type { Run } from '../../harness/scenario.js';
import { type Row, RowPool } from '../../rows.js';
import type { ClientConfig } from '../../workload.js';

type SinkMaker = (config: ClientConfig) => Sink<Row> & { write(row: Row): Promise<void> };

export function inBatches(makeSink: SinkMaker): Run {
  return async ({ config, records, rowBytes }) => {
    const sink = makeSink(config);
    for (const rows of RowPool.of(rowBytes).batches(records, 500)) await sink.writeBatch({ records: rows });
    await sink.close();
  };
}

export function oneByOne(makeSink: SinkMaker): Run {
  return async ({ config, records, rowBytes }) => {
    const sink = makeSink(config);
    const pool = RowPool.of(rowBytes);
    for (let index = 0; index < records; index++) await sink.write(pool.at(index));
    await sink.close();
  };
}
