import type { Run } from '../../harness/scenario.js';
import { FIRST_KEPT_CATEGORY } from '../../rows.js';
import { PlainKinesis, toEntry, toRow } from '../sdk-kinesis.js';
import { followOutput } from './progress.js';

export const job: Run = async (task) => {
  using kinesis = new PlainKinesis(task.config);
  const done = kinesis.read(async (records) => {
    const kept = records.map(toRow).filter((row) => row.category_id >= FIRST_KEPT_CATEGORY);
    for (let start = 0; start < kept.length; start += 500) {
      await kinesis.put(kept.slice(start, start + 500).map(toEntry));
    }
  });
  await Promise.all([done, followOutput(task)]);
};
