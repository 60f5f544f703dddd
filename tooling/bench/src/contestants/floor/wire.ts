import { createHmac, hash } from 'node:crypto';
import { Agent, type OutgoingHttpHeaders, request } from 'node:http';
import { type ClientHttp2Session, connect } from 'node:http2';
import type { Readable } from 'node:stream';
import type { ClientConfig } from '../../workload.js';

const WINDOW_BYTES = 16 * 1024 * 1024;
const KEPT_BYTES = 100;

/** The least that a client can do for a call: hash the body, sign the hash, send, and drain the answer. */
export class Wire implements Disposable {
  readonly #config: ClientConfig;
  readonly #session: ClientHttp2Session | undefined;
  readonly #agent = new Agent({ keepAlive: true });

  constructor(config: ClientConfig, protocol: 'http/1.1' | 'h2') {
    this.#config = config;
    if (protocol === 'h2') {
      const options = { maxSessionMemory: 1024, settings: { initialWindowSize: WINDOW_BYTES } };
      this.#session = connect(config.endpoint, options, (session) =>
        session.setLocalWindowSize(WINDOW_BYTES),
      );
    }
  }

  /** Resolves to the first bytes of the answer, and drops the rest. */
  call(target: string, body: Buffer | string): Promise<string> {
    const headers = this.#sign(target, body);
    return new Promise((resolve, reject) => {
      const drain = (answer: Readable): void => {
        let start = '';
        answer.on('data', (chunk: Buffer) => {
          if (start.length < KEPT_BYTES) start += chunk.toString('latin1', 0, KEPT_BYTES);
        });
        answer.on('end', () => resolve(start)).on('error', reject);
      };
      if (this.#session) {
        drain(this.#session.request({ ':method': 'POST', ...headers }).end(body));
      } else {
        request(this.#config.endpoint, { method: 'POST', headers, agent: this.#agent }, drain)
          .on('error', reject)
          .end(body);
      }
    });
  }

  [Symbol.dispose](): void {
    this.#session?.destroy();
    this.#agent.destroy();
  }

  /** The hashing that Signature Version 4 needs once its key is cached, though not a valid signature. */
  #sign(target: string, body: Buffer | string): OutgoingHttpHeaders {
    const summary = hash('sha256', `${target}\n${hash('sha256', body)}`);
    const authorization = createHmac('sha256', this.#config.credentials.secretAccessKey)
      .update(summary)
      .digest('hex');
    return { 'x-amz-target': target, 'content-type': 'application/x-amz-json-1.1', authorization };
  }
}
