import type { Sink } from '@millrace/core';
import type { Run, Task } from '../../harness/scenario.js';
import { type Row, RowPool } from '../../rows.js';
import type { ClientConfig } from '../../workload.js';

type SinkMaker = (config: ClientConfig) => Sink<Row> & { write(row: Row): Promise<void> };

/** The rows that a writer must deliver. Taking them counts as progress. */
export function* batchesOf({ records, rowBytes, advance }: Task, size = 500): Generator<Row[]> {
  for (const rows of RowPool.of(rowBytes).batches(records, size)) {
    yield rows;
    advance(rows.length);
  }
}

export function inBatches(makeSink: SinkMaker): Run {
  return async (task) => {
    const sink = makeSink(task.config);
    for (const records of batchesOf(task)) await sink.writeBatch({ records });
    await sink.close();
  };
}

export function oneByOne(makeSink: SinkMaker): Run {
  return async (task) => {
    const sink = makeSink(task.config);
    for (const rows of batchesOf(task)) for (const row of rows) await sink.write(row);
    await sink.close();
  };
}
