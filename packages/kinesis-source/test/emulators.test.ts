import { emulatorSuite } from './suites/emulators.js';
import { kinesis } from './support/kinesis-dialect.js';

emulatorSuite(kinesis);
