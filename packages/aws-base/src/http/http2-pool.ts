import { Http2Connection, StreamRefusedError } from './http2-connection.js';
import type { Answer, Request } from './message.js';
import type { PendingCall } from './pending-call.js';

const MOST_REFUSALS = 3;

/** The HTTP/2 connections to one origin. Another is opened when all are full or going away. */
export class Http2Pool {
  /** The origin has never spoken HTTP/2, and the last connection that it took failed at the greeting. */
  seemsUnsupported = false;
  readonly #origin: string;
  readonly #trustAllCertificates: boolean;
  readonly #connections = new Set<Http2Connection>();
  #connecting: Promise<void> | undefined;
  #hasSpoken = false;

  constructor(origin: string, trustAllCertificates: boolean) {
    this.#origin = origin;
    this.#trustAllCertificates = trustAllCertificates;
  }

  async send(request: Request, call: PendingCall): Promise<Answer> {
    for (let refusals = 0; ; ) {
      call.throwIfCancelled();
      const connection = this.#withRoom();
      try {
        if (connection) return await connection.send(request, call);
        this.#connecting ??= this.#connect(request);
        await call.race(this.#connecting);
      } catch (error) {
        if (!(error instanceof StreamRefusedError) || ++refusals > MOST_REFUSALS) throw error;
      }
    }
  }

  destroy(): void {
    for (const connection of this.#connections) connection.destroy();
  }

  #withRoom(): Http2Connection | undefined {
    for (const connection of this.#connections) if (connection.hasRoom) return connection;
    return undefined;
  }

  async #connect(request: Request): Promise<void> {
    const connection = new Http2Connection(this.#origin, request, this.#trustAllCertificates, () =>
      this.#connections.delete(connection),
    );
    this.#connections.add(connection);
    try {
      await connection.ready;
      this.#hasSpoken = true;
    } finally {
      this.seemsUnsupported = connection.mayLackHttp2 && !this.#hasSpoken;
      this.#connecting = undefined;
    }
    // A server that is shutting down greets and leaves at once. Counting that ends the loop of connects.
    if (!connection.hasRoom) throw new StreamRefusedError();
  }
}
