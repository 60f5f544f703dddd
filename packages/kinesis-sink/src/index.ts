export type { DeadLetter, DeadLetterHandler, SinkSnapshot } from '@millrace/async-sink-base';
export { KinesisStreamsSink, type KinesisStreamsSinkBuilder } from './builder.js';
export { KinesisSink } from './kinesis-sink.js';
export type { KinesisSinkOptions, PartitionKeyGenerator } from './options.js';
