import { once } from 'node:events';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type Logger, type Metrics, messageOf } from '@millrace/core';
import { observeMetrics, prometheusText } from '@millrace/core/telemetry';
import type { Job } from '@millrace/runtime';
import { UsageError } from '../usage.js';

type Reply = readonly [status: number, contentType: string, body: string];

function health(jobs: readonly Job[], good: boolean): Reply {
  const statuses = jobs.map((job) => {
    const { lastError, ...status } = job.status();
    return { ...status, lastError: lastError === undefined ? undefined : messageOf(lastError) };
  });
  return [good ? 200 : 503, 'application/json', `${JSON.stringify({ jobs: statuses })}\n`];
}

function reply(path: string | undefined, jobs: readonly Job[], metrics: Metrics): Reply {
  const states = jobs.map((job) => job.status().state);
  switch (path) {
    case '/metrics':
      return [200, 'text/plain; version=0.0.4; charset=utf-8', prometheusText(metrics)];
    case '/healthz':
      return health(jobs, !states.includes('failed'));
    case '/readyz':
      return health(
        jobs,
        states.length > 0 && states.every((state) => state === 'running' || state === 'finished'),
      );
    default:
      return [404, 'text/plain', 'Try /metrics, /healthz or /readyz.\n'];
  }
}

/** Serves metrics and health until disposed. `jobs` may grow meanwhile. */
export async function serveMonitoring(
  address: { readonly host: string; readonly port: number },
  jobs: readonly Job[],
  metrics: Metrics,
  logger: Logger,
): Promise<Disposable> {
  const server = createServer((request, response) => {
    const [status, contentType, body] = reply(request.url?.split('?')[0], jobs, metrics);
    response.writeHead(status, { 'content-type': contentType }).end(body);
  });
  try {
    await once(server.listen(address), 'listening');
  } catch (cause) {
    throw new UsageError(`Cannot serve metrics: ${messageOf(cause)}`, { cause });
  }
  logger.info('Serving metrics and health.', {
    url: `http://${address.host}:${(server.address() as AddressInfo).port}`,
  });
  return { [Symbol.dispose]: () => server.close().closeAllConnections() };
}

/** Offers the metrics to OpenTelemetry, if an SDK was set up before the command started. */
export async function joinOpenTelemetry(metrics: Metrics): Promise<void> {
  // The API registers itself here, and looking first spares every other run its import.
  if (!(Symbol.for('opentelemetry.js.api.1') in globalThis)) return;
  const api = await import('@opentelemetry/api');
  observeMetrics(metrics, api.metrics.getMeter('millrace'));
}
