import http from 'node:http';
import https from 'node:https';
import { type Answer, type Headers, hostOf, pathOf, type Request, writeBody } from './message.js';
import type { PendingCall } from './pending-call.js';

// Shorter than the minute after which load balancers drop an idle connection.
const IDLE_MS = 50_000;

/** HTTP/1.1 over kept connections. Node's agents let the process exit while those are idle. */
export class Http1Transport {
  readonly #plain: http.Agent;
  readonly #secure: https.Agent;

  constructor(trustAllCertificates: boolean) {
    const pooling = { keepAlive: true, timeout: IDLE_MS };
    this.#plain = new http.Agent(pooling);
    this.#secure = new https.Agent({
      ...pooling,
      ...(trustAllCertificates && { rejectUnauthorized: false }),
    });
  }

  send(request: Request, call: PendingCall): Promise<Answer> {
    const isSecure = request.protocol === 'https:';
    return new Promise((resolve, reject) => {
      const outgoing = (isSecure ? https : http).request({
        agent: isSecure ? this.#secure : this.#plain,
        host: hostOf(request),
        port: request.port,
        method: request.method,
        path: pathOf(request),
        headers: request.headers,
      });
      outgoing.on('error', reject);
      outgoing.on('response', (body) => {
        const { statusCode = 0, headers } = body;
        resolve({ statusCode, headers: headers as Headers, body, endedCleanly: () => body.complete });
      });
      call.onCancel((reason) => {
        reject(reason);
        outgoing.destroy();
      });
      writeBody(outgoing, request.body);
    });
  }

  destroy(): void {
    this.#plain.destroy();
    this.#secure.destroy();
  }
}
