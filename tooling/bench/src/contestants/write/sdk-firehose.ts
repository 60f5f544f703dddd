import { Firehose } from '@aws-sdk/client-firehose';
import type { Run } from '../../harness/scenario.js';
import { RowPool } from '../../rows.js';
import { OUTPUT } from '../../workload.js';
import { inParallel } from '../in-parallel.js';

export const write: Run = async ({ config, records, rowBytes }) => {
  const firehose = new Firehose(config);
  await inParallel(RowPool.of(rowBytes).batches(records, 500), 4, async (rows) => {
    const Records = rows.map((row) => ({ Data: Buffer.from(JSON.stringify(row)) }));
    const { FailedPutCount } = await firehose.putRecordBatch({ DeliveryStreamName: OUTPUT, Records });
    if (FailedPutCount) throw new Error(`${FailedPutCount} records failed`);
  });
  firehose.destroy();
};
