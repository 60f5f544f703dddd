import kinesis from './adapters/kinesis.js';
import { deliverySuite } from './suite/index.js';

deliverySuite(kinesis);
