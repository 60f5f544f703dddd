import type { Run } from '../../harness/scenario.js';
import { FIRST_KEPT_CATEGORY } from '../../rows.js';
import { PlainKinesis, toEntry, toRow } from '../sdk-kinesis.js';
import { followOutput } from './progress.js';

export const job: Run = async (task) => {
  const { config, format } = task;
  using kinesis = new PlainKinesis(config);
  const done = kinesis.read(async (records) => {
    const kept = records
      .map((record) => toRow(record, format))
      .filter((row) => row.category_id >= FIRST_KEPT_CATEGORY);
    for (let start = 0; start < kept.length; start += 500) {
      await kinesis.put(kept.slice(start, start + 500).map((row) => toEntry(row, format)));
    }
  });
  await Promise.all([done, followOutput(task)]);
};
