import { option } from '@millrace/core';

export const avroOptions = {
  encoding: option.choice({
    key: 'avro.encoding',
    values: ['binary', 'json'],
    default: 'binary',
    text: "Which of Avro's two encodings a record has. Files are always binary.",
  }),
  codec: option.choice({
    key: 'avro.codec',
    values: ['snappy', 'deflate', 'null'],
    default: 'snappy',
    text: 'Files only: how the blocks that are written are compressed.',
  }),
  legacyTimestamps: option.boolean({
    key: 'avro.timestamp_mapping.legacy',
    default: true,
    text: 'True maps TIMESTAMP to `timestamp-millis` and refuses TIMESTAMP_LTZ. False maps them to `local-timestamp-…` and `timestamp-…`, up to microseconds.',
  }),
};
