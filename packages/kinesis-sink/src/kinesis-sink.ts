import { AsyncSink, asyncSinkCodeOptions, pickAsyncSinkOptions } from '@millrace/async-sink-base';
import { AWS_CONFIG_KEYS } from '@millrace/aws-base';
import { OptionError, resolveOptions } from '@millrace/core';
import { KinesisDestination } from './destination.js';
import { type KinesisSinkOptions, kinesisSinkOptions } from './options.js';
import { addressOfArn, addressOfName, type StreamAddress } from './stream-address.js';

const CODE_ONLY = [
  'stream',
  'streamArn',
  'serialize',
  'partitionKey',
  ...AWS_CONFIG_KEYS,
  ...asyncSinkCodeOptions,
];

function addressOf({
  stream,
  streamArn,
}: Pick<KinesisSinkOptions<never>, 'stream' | 'streamArn'>): StreamAddress {
  if (streamArn !== undefined) return addressOfArn('streamArn', streamArn);
  if (stream !== undefined) return addressOfName('stream', stream);
  throw new OptionError('stream', "Missing required option 'stream' or 'streamArn'.");
}

/** Writes records to a Kinesis data stream, at least once. */
export class KinesisSink<T = unknown> extends AsyncSink<T> {
  constructor(options: KinesisSinkOptions<T>) {
    const values = resolveOptions(kinesisSinkOptions, options, CODE_ONLY);
    if (values.ordered && options.partitionKey === undefined) {
      throw new OptionError('ordered', "Option 'ordered' needs 'partitionKey': random keys have no order.");
    }
    super(new KinesisDestination(addressOf(options), values, options), pickAsyncSinkOptions(options));
  }
}
