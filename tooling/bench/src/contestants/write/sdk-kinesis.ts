import type { Run } from '../../harness/scenario.js';
import { inParallel } from '../in-parallel.js';
import { PlainKinesis, toEntry } from '../sdk-kinesis.js';
import { batchesOf } from './feed.js';

export const write: Run = async (task) => {
  using kinesis = new PlainKinesis(task.config);
  await inParallel(batchesOf(task), 4, (rows) => kinesis.put(rows.map(toEntry)));
};
