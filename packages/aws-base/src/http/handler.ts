import { Readable } from 'node:stream';
import { MillraceError } from '@millrace/core';
import type { Settings } from '../config/settings.js';
import { Http1Transport } from './http1.js';
import { Http2Pool } from './http2-pool.js';
import { type Answer, type Reply, type Request, readWhole, relay } from './message.js';
import { PendingCall } from './pending-call.js';
import { Slots } from './slots.js';

export type HttpSettings = Omit<Settings, 'region' | 'endpoint' | 'credentials' | 'unusedKeys'>;

/** What `client.send` passes on to its request handler. */
export interface HandleOptions {
  readonly abortSignal?: AbortSignal;
  readonly requestTimeout?: number;
  readonly isEventStream?: boolean;
}

export function closedError(): MillraceError {
  return new MillraceError('CONNECTION_CLOSED', 'The connection to AWS is closed.');
}

/** The request handler of the SDK clients that connectors make. */
export class HttpHandler {
  readonly #settings: HttpSettings;
  readonly #slots: Slots;
  readonly #http1: Http1Transport;
  readonly #pools = new Map<string, Http2Pool>();
  readonly #calls = new Set<PendingCall>();
  #destroyed = false;

  constructor(settings: HttpSettings) {
    this.#settings = settings;
    this.#slots = new Slots(settings.maxConcurrency);
    this.#http1 = new Http1Transport(settings.trustAllCertificates);
  }

  /** The SDK's way in. Only an event stream is handed over before its end. */
  async handle(request: Request, options: HandleOptions = {}): Promise<{ response: Reply<Readable> }> {
    const { abortSignal, requestTimeout = this.#settings.readTimeoutMs, isEventStream } = options;
    const call = new PendingCall(this.#calls, abortSignal, requestTimeout);
    if (isEventStream) return { response: await this.#stream(request, call) };
    try {
      const reply = await this.exchange(request, call);
      return { response: { ...reply, body: Readable.from([reply.body], { objectMode: false }) } };
    } finally {
      call.end();
    }
  }

  /** Sends a request and reads all of its reply. */
  async exchange(request: Request, call: PendingCall): Promise<Reply<Buffer>> {
    const turn = this.#slots.take(call);
    if (turn) await turn;
    try {
      const answer = await this.#send(request, call);
      return {
        statusCode: answer.statusCode,
        headers: answer.headers,
        body: await readWhole(answer, request, call),
      };
    } finally {
      this.#slots.release();
    }
  }

  destroy(): void {
    this.#destroyed = true;
    for (const call of this.#calls) call.cancel(closedError());
    for (const pool of this.#pools.values()) pool.destroy();
    this.#http1.destroy();
  }

  async #stream(request: Request, call: PendingCall): Promise<Reply<Readable>> {
    await this.#slots.take(call);
    // However the stream ends, cancelling frees its slot and whatever is left of it.
    call.onCancel(() => this.#slots.release());
    try {
      const answer = await this.#send(request, call);
      call.clearDeadline();
      const body = relay(answer, call).on('close', () => call.cancel(closedError()));
      return { statusCode: answer.statusCode, headers: answer.headers, body };
    } catch (error) {
      call.cancel(error);
      throw error;
    }
  }

  #send(request: Request, call: PendingCall): Promise<Answer> {
    if (this.#destroyed) throw closedError();
    call.throwIfCancelled();
    const { protocol, userAgentPrefix } = this.#settings;
    // This header is never signed, so it may change here.
    request.headers['user-agent'] = `${userAgentPrefix} ${request.headers['user-agent'] ?? ''}`.trim();
    return protocol === 'HTTP2' ? this.#sendPreferringHttp2(request, call) : this.#http1.send(request, call);
  }

  async #sendPreferringHttp2(request: Request, call: PendingCall): Promise<Answer> {
    const pool = this.#poolFor(request);
    const fallsBack = (): boolean => this.#settings.mayFallBack && pool.seemsUnsupported;
    if (!fallsBack()) {
      try {
        return await pool.send(request, call);
      } catch (error) {
        if (call.cancelled || !fallsBack()) throw error;
      }
    }
    try {
      return await this.#http1.send(request, call);
    } catch (error) {
      // The greeting may have failed only because the server was going down.
      pool.seemsUnsupported = false;
      throw error;
    }
  }

  #poolFor({ protocol, hostname, port }: Request): Http2Pool {
    const origin = `${protocol}//${hostname}${port ? `:${port}` : ''}`;
    const pool = this.#pools.get(origin) ?? new Http2Pool(origin, this.#settings.trustAllCertificates);
    this.#pools.set(origin, pool);
    return pool;
  }
}
