export { KinesisSource, type KinesisSourceOptions } from './kinesis-source.js';
export type { DeadLetterHandler, DeserializeFunction } from './options/record-options.js';
export type { AssignedShard, ShardAssigner } from './reading/assigners.js';
export type { KinesisBatch } from './reading/slice.js';
export type { KinesisRecord, RecordMetadata } from './records/metadata.js';
export { convertLegacyState, type SourceState } from './state/source-state.js';
