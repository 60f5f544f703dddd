import { DynamoDbSink } from '@millrace/dynamodb-sink';
import type { Row } from '../../rows.js';
import { type ClientConfig, OUTPUT } from '../../workload.js';
import { inBatches, oneByOne } from './feed.js';

const makeSink = (config: ClientConfig): DynamoDbSink<Row> =>
  new DynamoDbSink({ ...config, tableName: OUTPUT });

export const batched = inBatches(makeSink);
export const simple = oneByOne(makeSink);
