// The scenarios that both Kinesis sources must pass. The legacy package runs them too.
import type { Dialect } from '../support/harness.js';
import { chaosSuite } from './chaos.js';
import { enduranceSuite } from './endurance.js';
import { fanOutSuite } from './fan-out.js';
import { readingSuite } from './reading.js';
import { subtaskSuite } from './subtasks.js';
import { transportSuite } from './transport.js';

export function sharedSuites(dialect: Dialect) {
  for (const suite of [readingSuite, fanOutSuite, transportSuite, subtaskSuite, chaosSuite, enduranceSuite])
    suite(dialect);
}
