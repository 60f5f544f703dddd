import type { IncomingHttpHeaders, IncomingMessage, OutgoingHttpHeaders, ServerResponse } from 'node:http';
import type { Http2ServerRequest, Http2ServerResponse } from 'node:http2';
import type { Readable, Writable } from 'node:stream';
import type { Connection } from './connection.js';

export type Request = IncomingMessage | Http2ServerRequest;
export type Response = ServerResponse | Http2ServerResponse;

/** One request and its response, the same over either protocol. */
export class Exchange {
  readonly connection: Connection;
  readonly protocol: 'http/1.1' | 'h2';
  readonly method: string;
  readonly url: string;
  readonly headers: IncomingHttpHeaders;
  readonly #request: Readable;
  readonly #response: Response;
  readonly #output: Writable;
  #closed = false;

  constructor(connection: Connection, request: Request, response: Response) {
    this.connection = connection;
    this.protocol = 'stream' in response ? 'h2' : 'http/1.1';
    this.method = request.method ?? '';
    this.url = request.url ?? '/';
    this.headers = request.headers;
    this.#request = request;
    this.#response = response;
    this.#output = response;
    // A client that leaves is noticed by 'close'.
    this.#request.on('error', () => {});
    this.#output.on('error', () => {});
    connection.openCalls++;
    this.onClose(() => {
      this.#closed = true;
      connection.openCalls--;
    });
  }

  /** Whether the answer is complete or the client has left. */
  get closed(): boolean {
    return this.#closed;
  }

  onClose(listener: () => void): void {
    this.#output.once('close', listener);
  }

  onDrain(listener: () => void): void {
    this.#output.on('drain', listener);
  }

  /** Hands over the whole body, or `undefined` for one above `maxBytes`. Does nothing if the client leaves first. */
  readBody(maxBytes: number, use: (body: Buffer | undefined) => void): void {
    const chunks: Buffer[] = [];
    let bytes = 0;
    this.#request.on('data', (chunk: Buffer) => {
      bytes += chunk.length;
      if (bytes <= maxBytes) chunks.push(chunk);
    });
    this.#request.once('end', () => {
      // An HTTP/2 request also ends when its stream is reset halfway.
      if (bytes < Number(this.headers['content-length'] ?? 0)) return;
      use(bytes <= maxBytes ? Buffer.concat(chunks.splice(0), bytes) : undefined);
    });
  }

  sendHeaders(status: number, headers: OutgoingHttpHeaders): void {
    if (this.#closed) return;
    if ('stream' in this.#response) {
      this.#response.writeHead(status, headers);
    } else {
      this.#response.writeHead(
        status,
        this.connection.closing ? { ...headers, connection: 'close' } : headers,
      );
      this.#response.flushHeaders();
    }
  }

  /** Returns false when the client is not keeping up. */
  write(bytes: Buffer): boolean {
    return !this.#closed && this.#output.write(bytes);
  }

  end(bytes?: Buffer): void {
    if (!this.#closed) this.#output.end(bytes);
  }

  /** Fails this call alone where the protocol can, and otherwise its connection. */
  reset(): void {
    if (this.#closed) return;
    const { socket } = this.connection;
    if ('stream' in this.#response) this.#response.stream.destroy(new Error('Reset on request'));
    else if ('encrypted' in socket) socket.destroy();
    else socket.resetAndDestroy();
  }
}
