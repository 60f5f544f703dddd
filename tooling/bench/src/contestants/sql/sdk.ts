import type { Run } from '../../harness/scenario.js';
import { FIRST_KEPT_CATEGORY } from '../../rows.js';
import { PlainKinesis, toEntry, toRow } from '../sdk-kinesis.js';

export const job: Run = async ({ config }) => {
  using kinesis = new PlainKinesis(config);
  await kinesis.read(async (records) => {
    const kept = records.map(toRow).filter((row) => row.category_id >= FIRST_KEPT_CATEGORY);
    for (let start = 0; start < kept.length; start += 500) {
      await kinesis.put(kept.slice(start, start + 500).map(toEntry));
    }
  });
};
