import { FirehoseSink } from '@millrace/firehose-sink';
import { kinesisHandler } from '@millrace/lambda';

export const handler = kinesisHandler({
  reportBatchItemFailures: true,
  deserialize: (data) => JSON.parse(data.toString()),
  sinks: {
    archive: () => new FirehoseSink({ deliveryStream: 'archive', serialize: JSON.stringify, maxAttempts: 1 }),
  },
});
