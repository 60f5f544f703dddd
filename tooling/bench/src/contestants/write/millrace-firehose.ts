import { FirehoseSink } from '@millrace/firehose-sink';
import type { Row } from '../../rows.js';
import { OUTPUT } from '../../workload.js';
import { rowFormat } from '../row-format.js';
import { inBatches, oneByOne } from './feed.js';

export const batched = inBatches(
  (config) => new FirehoseSink<Row>({ ...config, deliveryStream: OUTPUT, serialize: rowFormat }),
);

export const simple = oneByOne(
  (config) => new FirehoseSink<Row>({ ...config, deliveryStream: OUTPUT, serialize: JSON.stringify }),
);
