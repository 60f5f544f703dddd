import { once } from 'node:events';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import { KinesisClient, PutRecordsCommand } from '@aws-sdk/client-kinesis';
import { onTestFinished } from 'vitest';
import { AwsConnection } from '../src/index.js';

export const KINESIS = { name: 'kinesis', protocol: 'HTTP2' } as const;

const CREATE = {
  http1: () => http.createServer(),
  h2c: (options) => http2.createServer(options),
  https1: (options) => https.createServer(options),
  h2: (options) => http2.createSecureServer(options),
};

/** A loopback server for one test. `answer` is called when a request's body is in. */
export async function serve(kind, answer = (_request, response) => response.end('{}'), options = {}) {
  const server = CREATE[kind](options);
  const requests = [];
  const sockets = [];
  server.on('connection', (socket) => sockets.push(socket));
  server.on('request', (request, response) => {
    const chunks = [];
    request.on('data', (chunk) => chunks.push(chunk));
    request.on('end', () => {
      request.text = Buffer.concat(chunks).toString();
      requests.push(request);
      answer(request, response, requests.length);
    });
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  const endpoint = `${options.cert ? 'https' : 'http'}://127.0.0.1:${server.address().port}`;
  return { server, endpoint, requests, sockets };
}

export function connect(config, extras) {
  const connection = new AwsConnection(KinesisClient, KINESIS, config, extras);
  onTestFinished(() => connection.close());
  return connection;
}

export function putOn(connection, input = { StreamName: 'clicks' }) {
  const call = connection.direct(new PutRecordsCommand({ ...input, Records: [] }));
  return async (body = '{}', options) => (await call(Buffer.from(body), options)).toString();
}

export const failureOf = (promise) =>
  promise.then(
    () => Promise.reject(new Error('The call succeeded.')),
    (error) => error,
  );
