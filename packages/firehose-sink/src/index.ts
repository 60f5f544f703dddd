export type { DeadLetter, DeadLetterHandler, SinkSnapshot } from '@millrace/async-sink-base';
export { KinesisFirehoseSink, type KinesisFirehoseSinkBuilder } from './builder.js';
export { FirehoseSink } from './firehose-sink.js';
export type { FirehoseSinkOptions } from './options.js';
