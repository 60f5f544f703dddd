import { startMoto } from '@millrace-tooling/emulators';
import { testAgainst } from './emulator-scenarios.js';

testAgainst(startMoto);
