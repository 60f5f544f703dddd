import { Firehose } from '@aws-sdk/client-firehose';
import type { Run } from '../../harness/scenario.js';
import { OUTPUT } from '../../workload.js';
import { inParallel } from '../in-parallel.js';
import { batchesOf } from './feed.js';

export const write: Run = async (task) => {
  const firehose = new Firehose(task.config);
  await inParallel(batchesOf(task), 4, async (rows) => {
    const Records = rows.map((row) => ({ Data: Buffer.from(JSON.stringify(row)) }));
    const { FailedPutCount } = await firehose.putRecordBatch({ DeliveryStreamName: OUTPUT, Records });
    if (FailedPutCount) throw new Error(`${FailedPutCount} records failed`);
  });
  firehose.destroy();
};
