import { type Dialect, recordingLogger, STREAM, text } from '../../../kinesis-source/test/support/harness.js';
import { KinesisLegacySource } from '../../src/index.js';
import { retries } from '../../src/options/legacy-options.js';

const quickRetries = Object.fromEntries(
  Object.keys(retries).flatMap((name) => [
    [`${name}BackoffMaxMs`, 20],
    [`${name}MaxRetries`, 50],
  ]),
);

export const polling = (aws, options = {}) =>
  new KinesisLegacySource({
    ...aws.config,
    ...quickRetries,
    stream: STREAM,
    startAt: 'TRIM_HORIZON',
    deserialize: text,
    pollIntervalMs: 20,
    logger: recordingLogger(),
    ...options,
  });

const fanOutOptions = { recordPublisher: 'EFO', consumerName: 'job' };

export const fanOut = (aws, options = {}) => polling(aws, { ...fanOutOptions, ...options });

export const legacy: Dialect = {
  polling,
  fanOut,
  fanOutOptions,
  watchdog: (ms) => ({ fanOutReadTimeoutMs: ms }),
  entry: [new URL('../../dist/index.js', import.meta.url), 'KinesisLegacySource'],
};
