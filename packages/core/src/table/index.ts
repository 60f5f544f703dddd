export * from './connector-factory.js';
export * from './format-factory.js';
