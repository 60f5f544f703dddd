import { FirehoseSink } from '@millrace/firehose-sink';
import { idInText, idsInRecords, paddingOf, toText } from './padding.js';

const delimiter = '¶\n';

export default {
  url: import.meta.url,
  operation: 'PutRecordBatch',
  throttleError: 'ServiceUnavailableException',
  entryError: 'InternalFailure',
  recordLimit: 1_024_000,
  floodRows: 100_000,
  barestReply: { FailedPutCount: 0, RequestResponses: [{}] },
  createTarget: (aws) => aws.firehose.createDeliveryStream('target'),
  createSink: (options) =>
    new FirehoseSink({ deliveryStream: 'target', serialize: toText, delimiter, ...options }),
  recordOfSize: (id, bytes) => ({
    id,
    padding: paddingOf(bytes - Buffer.byteLength(toText({ id }) + delimiter)),
  }),
  idOf: ({ text }) => idInText(text),
  idsIn: idsInRecords,
  stored: (aws) => aws.firehose.records('target').map((data) => idInText(data.toString())),
};
