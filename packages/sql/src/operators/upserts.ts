import { BatchBuilder, type Row, type RowKind } from '@millrace/core';
import type { Operator } from '@millrace/runtime';
import type { Evaluator } from '../expression/index.js';

/**
 * Removes `-U` for a sink that takes upserts. One that the next row overwrites is dropped. Any other
 * becomes a delete: a filter has removed its new row, or the key has changed. So does each, with no known key.
 */
export function upserts(identity: Evaluator | undefined): Operator<Row, Row> {
  return {
    process(batch): typeof batch {
      const { records, kinds } = batch;
      if (!kinds) return batch;
      const out = new BatchBuilder<Row>();
      for (let index = 0; index < records.length; index++) {
        const row = records[index] as Row;
        const kind = kinds[index] as RowKind;
        if (kind !== '-U') out.push(row, kind);
        else if (
          !identity ||
          kinds[index + 1] !== '+U' ||
          identity(row) !== identity(records[index + 1] as Row)
        )
          out.push(row, '-D');
      }
      return out;
    },
  };
}
