import { once } from 'node:events';
import { createServer as createHttp1Server, type IncomingMessage, type ServerResponse } from 'node:http';
import {
  createServer as createHttp2Server,
  type Http2ServerRequest,
  type Http2ServerResponse,
} from 'node:http2';
import { type AddressInfo, createServer } from 'node:net';
import type { Writable } from 'node:stream';
import { answer, answerInCbor, type Script } from './answers.js';

const WINDOW_BYTES = 16 * 1024 * 1024;

/** Serves HTTP/1.1 and HTTP/2 on a loopback port until the process ends. Returns the endpoint. */
export async function startReplayServer(script: () => Script): Promise<string> {
  function handle(
    request: IncomingMessage | Http2ServerRequest,
    response: ServerResponse | Http2ServerResponse,
  ): void {
    const chunks: Buffer[] = [];
    request.on('data', (chunk: Buffer) => chunks.push(chunk));
    request.on('end', async () => {
      if (request.aborted) return;
      const target = String(request.headers['x-amz-target']);
      const respond = request.headers['content-type']?.includes('cbor') ? answerInCbor : answer;
      const { status, parts } = await respond(script(), target, Buffer.concat(chunks));
      response.statusCode = status;
      response.setHeader('content-type', request.headers['content-type'] ?? 'application/json');
      response.setHeader(
        'content-length',
        parts.reduce((sum, part) => sum + part.length, 0),
      );
      const output: Writable = response;
      for (const part of parts) output.write(part);
      output.end();
    });
  }

  const http1 = createHttp1Server({ keepAliveTimeout: 0 }, handle);
  const http2 = createHttp2Server(
    { maxSessionMemory: 4096, settings: { initialWindowSize: WINDOW_BYTES } },
    handle,
  );
  http2.on('session', (session) => session.setLocalWindowSize(WINDOW_BYTES));
  const server = createServer({ noDelay: true }, (socket) => {
    socket.on('error', () => socket.destroy());
    socket.once('readable', () => {
      const start: Buffer | null = socket.read();
      if (start === null) return;
      socket.unshift(start);
      (start.toString('latin1', 0, 3) === 'PRI' ? http2 : http1).emit('connection', socket);
    });
  });
  await once(server.listen({ host: '127.0.0.1', port: 0, backlog: 4096 }), 'listening');
  return `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
}
