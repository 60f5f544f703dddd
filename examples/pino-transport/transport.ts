import type { Transform } from 'node:stream';
import { FirehoseSink } from '@millrace/firehose-sink';
import build from 'pino-abstract-transport';

/** A pino transport that sends each log line to Firehose. pino runs it in a worker thread. */
export default async function firehoseTransport(options: { deliveryStream: string }): Promise<Transform> {
  const sink = new FirehoseSink<string>({
    deliveryStream: options.deliveryStream,
    serialize: (line) => line,
    delimiter: '\n',
    // Firehose bills a record as at least 5 KB, so many lines share one.
    pack: true,
  });
  await sink.open();

  const forward = async (lines: AsyncIterable<string>): Promise<void> => {
    for await (const line of lines) await sink.write(line);
  };
  return build(forward, { parse: 'lines', close: () => sink.close() });
}
