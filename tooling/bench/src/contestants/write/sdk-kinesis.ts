import type { Run } from '../../harness/scenario.js';
import { RowPool } from '../../rows.js';
import { inParallel } from '../in-parallel.js';
import { PlainKinesis, toEntry } from '../sdk-kinesis.js';

export const write: Run = async ({ config, records, rowBytes }) => {
  using kinesis = new PlainKinesis(config);
  await inParallel(RowPool.of(rowBytes).batches(records, 500), 4, (rows) => kinesis.put(rows.map(toEntry)));
};
