import { sharedSuites } from './suites/index.js';
import { kinesis } from './support/kinesis-dialect.js';

sharedSuites(kinesis);
