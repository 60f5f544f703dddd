import { sharedSuites } from '../../kinesis-source/test/suites/index.js';
import { legacy } from './support/legacy-dialect.js';

sharedSuites(legacy);
