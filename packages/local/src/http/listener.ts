import { once } from 'node:events';
import { createServer as createHttp1Server } from 'node:http';
import { createServer as createHttp2Server, type ServerHttp2Session } from 'node:http2';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { createServer as createTlsServer } from 'node:tls';
import type { Counters } from '../calls/call-log.js';
import type { Settings } from '../options.js';
import { Connection } from './connection.js';
import { Exchange } from './exchange.js';

export const HOST = '127.0.0.1';
const HTTP2_PREFACE = 'PRI ';
const WINDOW_BYTES = 16 * 1024 * 1024;

/** One loopback port that hands each connection to the HTTP version it speaks. */
export class Listener {
  readonly connections = new Set<Connection>();
  readonly #settings: Settings;
  readonly #counters: Counters;
  readonly #server: Server;
  /** Every TCP socket, including those still in a TLS handshake. */
  readonly #sockets = new Set<Socket>();
  /** Finds a request's connection by its HTTP/1.1 socket or its HTTP/2 session. */
  readonly #byCarrier = new WeakMap<object, Connection>();
  readonly #http1 = createHttp1Server({ keepAliveTimeout: 0 });
  readonly #http2 = createHttp2Server({
    maxSessionMemory: 1024,
    settings: { initialWindowSize: WINDOW_BYTES },
  });

  constructor(settings: Settings, counters: Counters, serve: (exchange: Exchange) => void) {
    this.#settings = settings;
    this.#counters = counters;
    this.#server = settings.tls ? this.#createSecureServer() : this.#createPlainServer();
    this.#server.on('connection', (socket: Socket) => {
      this.#sockets.add(socket);
      socket.once('close', () => this.#sockets.delete(socket));
    });
    this.#http1.on('request', (request, response) => {
      serve(new Exchange(this.#byCarrier.get(request.socket) as Connection, request, response));
    });
    this.#http2.on('request', (request, response) => {
      const connection = request.stream.session && this.#byCarrier.get(request.stream.session);
      if (connection) serve(new Exchange(connection, request, response));
    });
  }

  /** Returns the port. */
  async listen(): Promise<number> {
    this.#server.listen({ port: this.#settings.port, host: HOST, backlog: 4096 });
    await once(this.#server, 'listening');
    return (this.#server.address() as AddressInfo).port;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.#server.close(resolve));
    for (const connection of this.connections) connection.drop();
    for (const socket of this.#sockets) socket.destroy();
    await closed;
  }

  #createSecureServer(): Server {
    const ALPNProtocols = this.#settings.http2 ? ['h2', 'http/1.1'] : ['http/1.1'];
    return createTlsServer({ ...this.#settings.tls, ALPNProtocols, noDelay: true }, (socket) => {
      const connection = this.#track(socket);
      if (socket.alpnProtocol === 'h2') this.#speakHttp2(connection);
      else this.#http1.emit('connection', socket);
    });
  }

  #createPlainServer(): Server {
    return createServer({ noDelay: true }, (socket) => {
      const connection = this.#track(socket);
      const choose = (): void => {
        const start: Buffer | null = socket.read(HTTP2_PREFACE.length);
        if (start === null) return;
        socket.off('readable', choose);
        socket.unshift(start);
        if (this.#settings.http2 && start.toString('latin1') === HTTP2_PREFACE) this.#speakHttp2(connection);
        else this.#http1.emit('connection', socket);
      };
      socket.on('readable', choose);
    });
  }

  #track(socket: Socket): Connection {
    const connection = new Connection(++this.#counters.totalConnections, socket);
    this.#byCarrier.set(socket, connection);
    this.#counters.openConnections = this.connections.add(connection).size;
    socket.on('error', () => socket.destroy());
    socket.once('close', () => {
      this.connections.delete(connection);
      this.#counters.openConnections = this.connections.size;
    });
    return connection;
  }

  #speakHttp2(connection: Connection): void {
    // The server makes the session during the 'connection' event, so this one is the socket's.
    this.#http2.once('session', (session: ServerHttp2Session) => {
      connection.session = session;
      session.setLocalWindowSize(WINDOW_BYTES);
      this.#byCarrier.set(session, connection);
    });
    this.#http2.emit('connection', connection.socket);
  }
}
