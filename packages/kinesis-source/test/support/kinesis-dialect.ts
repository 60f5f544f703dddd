import { KinesisSource } from '../../src/index.js';
import { type Dialect, recordingLogger, STREAM, text } from './harness.js';

export const polling = (aws, options = {}) =>
  new KinesisSource({
    ...aws.config,
    stream: STREAM,
    startAt: 'TRIM_HORIZON',
    deserialize: text,
    emptyFetchIntervalMs: 20,
    retryMinDelayMs: 5,
    retryMaxDelayMs: 20,
    logger: recordingLogger(),
    ...options,
  });

export const fanOut = (aws, options = {}) =>
  polling(aws, { readerType: 'EFO', consumerName: 'job', ...options });

export const kinesis: Dialect = {
  polling,
  fanOut,
  watchdog: (ms) => ({ watchdogTimeoutMs: ms }),
  entry: [new URL('../../dist/index.js', import.meta.url), 'KinesisSource'],
};
