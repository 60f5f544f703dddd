import type { Run } from '../../harness/scenario.js';
import { Tally } from '../../tally.js';
import { PlainKinesis, toRow } from '../sdk-kinesis.js';

export const read: Run = async ({ config, advance }) => {
  using kinesis = new PlainKinesis(config);
  const digest = new Tally();
  await kinesis.read((records) => {
    for (const record of records) digest.glance(toRow(record));
    advance(records.length);
  });
  return { digest };
};
