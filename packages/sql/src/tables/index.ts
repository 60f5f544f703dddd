import type { Factory } from '@millrace/core';
import { blackholeFactory } from './blackhole.js';
import { datagenFactory } from './datagen/factory.js';
import { filesystemSinkFactory, filesystemSourceFactory } from './filesystem/factories.js';
import { printFactory } from './print.js';

export { blackholeFactory, datagenFactory, filesystemSinkFactory, filesystemSourceFactory, printFactory };

/** The connectors that need no package. */
export const builtInTables: Factory[] = [
  filesystemSourceFactory,
  filesystemSinkFactory,
  datagenFactory,
  printFactory,
  blackholeFactory,
];
