import { KinesisSink } from '@millrace/kinesis-sink';
import type { Row } from '../../rows.js';
import { OUTPUT, streamArn } from '../../workload.js';
import { rowFormat } from '../row-format.js';
import { inBatches, oneByOne } from './feed.js';

const target = { streamArn: streamArn(OUTPUT), partitionKey: (row: Row): string => String(row.user_id) };

export const batched = inBatches(
  (config) => new KinesisSink<Row>({ ...config, ...target, serialize: rowFormat }),
);

export const simple = oneByOne(
  (config) => new KinesisSink<Row>({ ...config, ...target, serialize: JSON.stringify }),
);

export const aggregated = inBatches(
  (config) => new KinesisSink<Row>({ ...config, ...target, serialize: rowFormat, aggregate: true }),
);
