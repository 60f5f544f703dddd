export { AsyncSink } from './async-sink.js';
export type { Clock } from './clock.js';
export type {
  Destination,
  EntryFailure,
  Key,
  Limits,
  Pack,
  Packing,
  SavedForm,
  SinkControl,
  Verdict,
} from './destination.js';
export { DeliveryError, RecordTooLargeError, SinkClosedError, SnapshotError } from './errors.js';
export { AsyncSinkBuilder } from './kit/builder.js';
export { compressionOption, encoderOf, gzipFrom, type SinkSerializer, savedBytes } from './kit/encoding.js';
export { Payload, PayloadStore } from './kit/payload.js';
export { type Slab, Slabs } from './kit/slabs.js';
export { checkAsyncSinkTable, deadLetterOption, loadCallable, loadDeadLetterHandler } from './kit/table.js';
export {
  type AsyncSinkOptionSet,
  type AsyncSinkOptions,
  asyncSinkCodeOptions,
  asyncSinkOptions,
  type DeadLetter,
  type DeadLetterHandler,
  pickAsyncSinkOptions,
} from './options.js';
export type { SinkSnapshot } from './snapshot.js';
