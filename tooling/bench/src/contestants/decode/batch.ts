import type { Task } from '../../harness/scenario.js';
import { formatRow, RowPool } from '../../rows.js';
import { BATCH_RECORDS } from '../../scenarios/decode.js';

/** The one batch that is decoded again and again. */
export function batchOfTexts({ rowBytes, format }: Task): string[] {
  const pool = RowPool.of(rowBytes);
  return Array.from({ length: BATCH_RECORDS }, (_, index) => formatRow(pool.at(index), format));
}
