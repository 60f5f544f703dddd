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

const fanOutOptions = { readerType: 'EFO', consumerName: 'job' };

export const fanOut = (aws, options = {}) => polling(aws, { ...fanOutOptions, ...options });

export const kinesis: Dialect = {
  polling,
  fanOut,
  fanOutOptions,
  watchdog: (ms) => ({ watchdogTimeoutMs: ms }),
  entry: [new URL('../../dist/index.js', import.meta.url), 'KinesisSource'],
};
