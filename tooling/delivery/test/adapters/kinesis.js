import { KinesisSink } from '@millrace/kinesis-sink';
import { idInText, idsInRecords, paddingOf, toText } from './padding.js';

const keyOf = ({ id }) => `ключ-${id}`;

export default {
  url: import.meta.url,
  operation: 'PutRecords',
  throttleError: 'ProvisionedThroughputExceededException',
  entryError: 'InternalFailure',
  recordLimit: 1_048_576,
  floodRows: 100_000,
  barestReply: { FailedRecordCount: 0, Records: [{}] },
  createTarget: (aws) => aws.kinesis.createStream('target', { shards: 2 }),
  createSink: (options) =>
    new KinesisSink({ stream: 'target', serialize: toText, partitionKey: keyOf, ...options }),
  recordOfSize: (id, bytes) => ({
    id,
    padding: paddingOf(bytes - Buffer.byteLength(toText({ id }) + keyOf({ id }))),
  }),
  idOf: ({ text }) => idInText(text),
  idsIn: idsInRecords,
  stored: (aws) => aws.kinesis.records('target').map(({ text }) => idInText(text)),
};
