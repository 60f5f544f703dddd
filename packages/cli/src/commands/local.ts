import { once } from 'node:events';
import { messageOf } from '@millrace/core';
import { startLocal } from '@millrace/local';
import { onStopRequest } from '../signals.js';
import { createLogger, type LogFlags } from '../terminal/logger.js';
import { writeOutput } from '../terminal/screen.js';
import { UsageError } from '../usage.js';

interface LocalFlags extends LogFlags {
  readonly port: number;
  readonly stream?: readonly string[];
  readonly deliveryStream?: readonly string[];
  readonly deliveryDir?: string;
  readonly rateLimits?: boolean;
}

function refuse(what: string, cause: unknown): never {
  throw new UsageError(`Cannot ${what}: ${messageOf(cause)}`, { cause });
}

export async function local(flags: LocalFlags): Promise<void> {
  const { port, stream = [], deliveryStream = [], deliveryDir, rateLimits } = flags;
  await using aws = await startLocal({ port, rateLimits, deliveryDirectory: deliveryDir }).catch(
    (cause: unknown) => refuse(`serve on port ${port}`, cause),
  );
  try {
    for (const [name = '', shards = '1'] of stream.map((text) => text.split(':'))) {
      aws.kinesis.createStream(name, { shards: Number(shards) });
    }
    for (const name of deliveryStream) aws.firehose.createDeliveryStream(name);
  } catch (cause) {
    refuse('create a stream', cause);
  }

  const stopping = new AbortController();
  using _signals = onStopRequest(() => stopping.abort());
  const stopped = once(stopping.signal, 'abort');
  createLogger(flags).info(`Kinesis, Firehose, DynamoDB and STS are at ${aws.endpoint}. To use them, set:`);
  await writeOutput(
    Object.entries(aws.env)
      .map(([name, value]) => `export ${name}=${value}\n`)
      .join(''),
  );
  await stopped;
}
