import { startKinesalite } from '@millrace-tooling/emulators';
import { emulatorTests } from './emulated.js';

emulatorTests(startKinesalite);
