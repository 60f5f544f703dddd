import { AsyncSink, asyncSinkCodeOptions, pickAsyncSinkOptions } from '@millrace/async-sink-base';
import { AWS_CONFIG_KEYS } from '@millrace/aws-base';
import { resolveOptions } from '@millrace/core';
import { FirehoseDestination } from './destination.js';
import { type FirehoseSinkOptions, firehoseSinkOptions } from './options.js';

const CODE_ONLY = ['serialize', ...AWS_CONFIG_KEYS, ...asyncSinkCodeOptions];

/** Writes records to a Firehose delivery stream, at least once. */
export class FirehoseSink<T = unknown> extends AsyncSink<T> {
  constructor(options: FirehoseSinkOptions<T>) {
    const values = resolveOptions(firehoseSinkOptions, options, CODE_ONLY);
    super(new FirehoseDestination(values, options), pickAsyncSinkOptions({ ...options, ...values }));
  }
}
