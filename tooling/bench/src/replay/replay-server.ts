import { once } from 'node:events';
import { createServer as createHttp1Server, type IncomingMessage, type ServerResponse } from 'node:http';
import {
  createServer as createHttp2Server,
  type Http2ServerRequest,
  type Http2ServerResponse,
} from 'node:http2';
import { type AddressInfo, createServer } from 'node:net';
import type { Writable } from 'node:stream';
import type { ShardLog } from './shard-log.js';
import type { WriteLog } from './write-log.js';

/** What the server answers from during one run. */
export interface Script {
  readonly input: ShardLog | undefined;
  readonly output: WriteLog;
  /** The endpoint that gets every call which moves no records. */
  readonly fallback: string;
}

interface Answer {
  readonly status: number;
  readonly parts: readonly Buffer[];
}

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
      const { status, parts } = await answer(script(), target, Buffer.concat(chunks));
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

async function answer(script: Script, target: string, body: Buffer): Promise<Answer> {
  const reply = replay(script, target.slice(target.indexOf('.') + 1), body);
  if (reply !== undefined)
    return { status: 200, parts: typeof reply === 'string' ? [Buffer.from(reply)] : reply };
  const response = await fetch(script.fallback, {
    method: 'POST',
    headers: { 'x-amz-target': target },
    body,
  });
  return { status: response.status, parts: [Buffer.from(await response.arrayBuffer())] };
}

function replay({ input, output }: Script, operation: string, body: Buffer): string | Buffer[] | undefined {
  switch (operation) {
    case 'GetShardIterator':
      return input && JSON.stringify({ ShardIterator: input.iterator(JSON.parse(body.toString())) });
    case 'GetRecords':
      return input?.page(JSON.parse(body.toString()));
    case 'PutRecords':
      return output.putRecords(body);
    case 'PutRecordBatch':
      return output.putRecordBatch(body);
    case 'BatchWriteItem':
      return output.batchWriteItem(body);
    default:
      return undefined;
  }
}
