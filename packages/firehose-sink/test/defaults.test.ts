import { resolveOptions } from '@millrace/core';
import { expect, test } from 'vitest';
import { firehoseSinkOptions, LIMITS } from '../src/options.js';

test("the class and the builder have the defaults of Flink's builder", () => {
  const values = resolveOptions(firehoseSinkOptions, { deliveryStream: 'clicks' });
  expect({
    ...values,
    maxRecordSizeInBytes: values.maxRecordSizeInBytes ?? LIMITS.maxRecordSizeInBytes,
  }).toMatchObject({
    failOnError: false,
    maxBatchSize: 500,
    maxInFlightRequests: 50,
    maxBufferedRequests: 10_000,
    maxBatchSizeInBytes: 4 * 1024 * 1024,
    maxTimeInBufferMs: 5000,
    maxRecordSizeInBytes: 1000 * 1024,
  });
});
