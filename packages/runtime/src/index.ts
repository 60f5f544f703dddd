export { describeSnapshot, type SnapshotDescription } from './checkpoints/describe.js';
export { requestSavepoint, type SavepointRequestOptions } from './checkpoints/requests.js';
export type { JobGraph, JobNode, OperatorNode, SinkNode, SourceNode } from './graph/graph.js';
export type { KeyedState, Operator, OperatorContext, Output, TimedState } from './graph/operator.js';
export type { CompletedCheckpoint, Job, JobResult, JobState, JobStatus } from './job/job.js';
export { type JobOptions, jobOptions } from './job/options.js';
export { startJob } from './job/start.js';
export { Pipeline } from './pipeline/pipeline.js';
export type { CheckpointStore, StoreOpener } from './stores/store.js';
