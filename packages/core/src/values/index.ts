export * from './decimal.js';
export * from './floating.js';
export * from './long.js';
export * from './temporal.js';
