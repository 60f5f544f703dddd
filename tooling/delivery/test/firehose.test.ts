import firehose from './adapters/firehose.js';
import { deliverySuite } from './suite/index.js';

deliverySuite(firehose);
