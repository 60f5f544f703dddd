import { DynamoDB } from '@aws-sdk/client-dynamodb';
import type { Run } from '../../harness/scenario.js';
import { toPutRequest } from '../../rows.js';
import { OUTPUT } from '../../workload.js';
import { inParallel } from '../in-parallel.js';
import { batchesOf } from './feed.js';

/** Builds items by hand, which is cheaper than the document client. */
export const write: Run = async (task) => {
  const dynamodb = new DynamoDB(task.config);
  await inParallel(batchesOf(task, 25), 16, async (rows) => {
    const { UnprocessedItems } = await dynamodb.batchWriteItem({
      RequestItems: { [OUTPUT]: rows.map(toPutRequest) },
    });
    if (UnprocessedItems?.[OUTPUT]) throw new Error('Some items were not processed');
  });
  dynamodb.destroy();
};
