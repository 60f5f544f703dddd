import { startMoto } from '@millrace-tooling/emulators';
import { emulatorTests } from './emulated.js';

emulatorTests(startMoto);
