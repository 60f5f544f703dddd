import { describe } from 'vitest';
import { transportTests } from './transport.js';
import { writingTests } from './writing.js';

export { deliver, idsUpTo, startRig } from './rig.js';

/** What every sink must do. The README says what an adapter holds. */
export function deliverySuite(adapter) {
  describe('transport', () => transportTests(adapter));
  describe('writing', () => writingTests(adapter));
}
