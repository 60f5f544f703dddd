import { KinesisSink } from '@millrace/kinesis-sink';
import { kinesisHandler } from '@millrace/lambda';
import { FIRST_KEPT_CATEGORY, type Row } from '../../../rows.js';
import { OUTPUT, streamArn } from '../../../workload.js';
import { task } from '../task.js';

export const handler = kinesisHandler({
  deserialize: (data): Row => JSON.parse(data.toString()),
  route: (row) => (row.category_id >= FIRST_KEPT_CATEGORY ? 'kept' : undefined),
  sinks: {
    kept: () =>
      new KinesisSink<Row>({
        ...task.config,
        streamArn: streamArn(OUTPUT),
        partitionKey: (row) => String(row.user_id),
        serialize: JSON.stringify,
      }),
  },
});
