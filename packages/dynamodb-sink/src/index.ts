export type { DynamoDbSinkBuilder } from './builder.js';
export { ExactNumber } from './item/plain-item.js';
export type { DynamoDbSinkOptions, DynamoDbWriteRequest } from './options.js';
export { DynamoDbSink } from './sink.js';
