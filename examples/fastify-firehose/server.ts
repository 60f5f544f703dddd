import { FirehoseSink } from '@millrace/firehose-sink';
import Fastify from 'fastify';

interface Click {
  page: string;
}

const clickSchema = {
  type: 'object',
  required: ['page'],
  properties: { page: { type: 'string', maxLength: 2048 } },
  additionalProperties: false,
};

const app = Fastify({ logger: { level: 'warn' } });
const sink = new FirehoseSink<Click>({
  deliveryStream: 'clicks',
  serialize: JSON.stringify,
  delimiter: '\n',
});

app.post<{ Body: Click }>('/clicks', { schema: { body: clickSchema } }, async (request, reply) => {
  // This waits only while the buffer is full. To answer once Firehose has the click, await sink.flush() too.
  await sink.write(request.body);
  return reply.code(202).send();
});

// Fastify runs this once the last request has been answered.
app.addHook('onClose', () => sink.close());

function shutDown(): void {
  app.close().catch((error) => {
    app.log.error(error, 'Some clicks were not delivered.');
    process.exitCode = 1;
  });
}

process.once('SIGTERM', shutDown).once('SIGINT', shutDown);
// A missing delivery stream shows now. A sink that fails later stays failed, so the service stops.
await sink.open(shutDown);
console.log(await app.listen({ host: '127.0.0.1', port: Number(process.env.PORT ?? 3000) }));
