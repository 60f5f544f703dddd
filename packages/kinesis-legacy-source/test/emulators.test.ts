import { emulatorSuite } from '../../kinesis-source/test/suites/emulators.js';
import { legacy } from './support/legacy-dialect.js';

emulatorSuite(legacy);
