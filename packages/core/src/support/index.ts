export * from './describe-options.js';
export * from './logger.js';
export * from './metrics.js';
export * from './named.js';
export * from './timing.js';
