import { execFile } from 'node:child_process';
import { getEventListeners } from 'node:events';
import { promisify } from 'node:util';
import { ListShardsCommand } from '@aws-sdk/client-kinesis';
import { selfSignedCertificate, until } from '@millrace-tooling/emulators';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { HttpHandler } from '../src/http/handler.js';
import { AwsCallError, classifyError } from '../src/index.js';
import { connect, failureOf, putOn, serve } from './servers.js';

const certificate = await selfSignedCertificate();
const list = () => new ListShardsCommand({ StreamName: 'clicks' });

describe('protocols', () => {
  test.each([
    ['h2c', undefined, '2.0'],
    ['h2', undefined, '2.0'],
    ['http1', undefined, '1.1'],
    ['https1', undefined, '1.1'],
    ['http1', 'HTTP1_1', '1.1'],
    ['h2c', 'HTTP2', '2.0'],
  ])('a %s server with protocol %s is called over %s', async (kind, protocol, version) => {
    const isTls = kind === 'h2' || kind === 'https1';
    const { endpoint, requests, sockets } = await serve(kind, undefined, isTls ? certificate : {});
    const put = putOn(connect({ endpoint, protocol, trustAllCertificates: true }));
    for (let call = 0; call < 5; call++) expect(await put()).toBe('{}');
    expect(requests.map((request) => request.httpVersion)).toEqual(Array(5).fill(version));
    const failedGreetings = protocol === undefined && version === '1.1' ? 1 : 0;
    expect(sockets).toHaveLength(1 + failedGreetings);
  });

  test.each([
    ['http1', { protocol: 'HTTP2' }],
    ['https1', { clientProperties: { 'aws.http.protocol.version': 'HTTP2' } }],
  ])('HTTP/2 that the user set does not fall back on a %s server', async (kind, config) => {
    const { endpoint, requests } = await serve(kind, undefined, kind === 'https1' ? certificate : {});
    const error = await failureOf(putOn(connect({ endpoint, trustAllCertificates: true, ...config }))());
    expect(error.message).toContain('does not speak HTTP/2');
    expect(classifyError(error)).toBe('permanent');
    expect(requests).toEqual([]);
  });

  test('a connection that is reset at the greeting does not rule out HTTP/2 for good', async () => {
    const { endpoint, server, requests } = await serve('h2c');
    server.prependOnceListener(
      'connection',
      (socket) => setImmediate(() => socket.destroy()) && socket.cork(),
    );
    const put = putOn(connect({ endpoint }));
    await until(() => put().catch(() => false));
    expect(requests.at(-1).httpVersion).toBe('2.0');
  });

  test('a refused connection is transient', async () => {
    const { endpoint, server } = await serve('h2c');
    server.close();
    const error = await failureOf(putOn(connect({ endpoint }))());
    expect([error.code, classifyError(error)]).toEqual(['ECONNREFUSED', 'transient']);
  });
});

describe.each(['h2', 'https1'])('a self-signed %s server', (kind) => {
  test('is trusted only by the connection that says so', async () => {
    const { endpoint } = await serve(kind, undefined, certificate);
    const protocol = kind === 'h2' ? 'HTTP2' : 'HTTP1_1';
    const clientProperties = { 'aws.trust.all.certificates': 'true' };
    expect(await putOn(connect({ endpoint, protocol, clientProperties }))()).toBe('{}');
    const error = await failureOf(putOn(connect({ endpoint, protocol }))());
    expect(classifyError(error)).toBe('permanent');
    expect(new AwsCallError('PutRecords', "stream 'a'", error).message).toMatch(
      /self.signed.*NODE_EXTRA_CA_CERTS/,
    );
  });
});

describe.each([
  ['h2c', 'HTTP2'],
  ['http1', 'HTTP1_1'],
])('over %s', (kind, protocol) => {
  const drop = (request) => (request.stream?.session ?? request.socket).destroy();
  const half = (response, then) => response.writeHead(200, { 'content-length': 20 }).write('{"a":', then);

  test.each([
    ['no answer', () => {}],
    ['headers alone', (_, response) => response.writeHead(200).write('')],
    ['half a body', (_, response) => half(response)],
  ])('%s ends at the deadline, and the next call works', async (_, stall) => {
    let stalls = true;
    const { endpoint } = await serve(kind, (request, response) =>
      stalls ? stall(request, response) : response.end('{}'),
    );
    const connection = connect({
      endpoint,
      protocol,
      clientProperties: { 'sink.http-client.read-timeout': '150' },
    });
    const put = putOn(connection);
    for (const error of await Promise.all([failureOf(put()), failureOf(connection.send(list()))])) {
      expect([error.name, classifyError(error)]).toEqual(['TimeoutError', 'transient']);
    }
    stalls = false;
    expect(await put('{}', { timeoutMs: 30_000 })).toBe('{}');
  });

  test.each([
    ['an empty body', (_, response) => response.end()],
    ['a drop before the headers', drop],
    ['a drop inside the body', (request, response) => half(response, () => drop(request))],
    [
      'a drop inside a body of unknown length',
      (request, response) => response.write('{}', () => drop(request)),
    ],
  ])('%s is a transient failure', async (_, answer) => {
    const { endpoint } = await serve(kind, answer);
    expect(classifyError(await failureOf(putOn(connect({ endpoint, protocol }))()))).toBe('transient');
  });

  test('an abort rejects with its reason, through one listener that is then removed', async () => {
    const { endpoint, requests } = await serve(kind, () => {});
    const connection = connect({ endpoint, protocol });
    const put = putOn(connection);
    const controller = new AbortController();
    const { signal } = controller;
    const calls = [
      connection.send(list(), { signal }),
      ...Array.from({ length: 20 }, () => put('{}', { signal })),
    ].map(failureOf);
    await until(() => requests.length === 21);
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    controller.abort('enough');
    expect(await Promise.all(calls)).toEqual(Array(21).fill('enough'));
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    await expect(put('{}', { signal })).rejects.toBe('enough');
  });

  test('close rejects pending and later calls', async () => {
    const { endpoint, requests } = await serve(kind, () => {});
    const connection = connect({ endpoint, protocol });
    const put = putOn(connection);
    const pending = failureOf(put());
    await until(() => requests.length === 1);
    connection.close();
    expect([(await pending).code, (await failureOf(put())).code]).toEqual([
      'CONNECTION_CLOSED',
      'CONNECTION_CLOSED',
    ]);
  });

  test('max-concurrency bounds the open calls', async () => {
    let [open, most] = [0, 0];
    const { endpoint } = await serve(kind, async (_, response, count) => {
      most = Math.max(most, ++open);
      await until(() => count > 3 || most >= 3);
      setTimeout(() => open-- && response.end('{}'), 5);
    });
    const put = putOn(
      connect({ endpoint, protocol, clientProperties: { 'aws.http-client.max-concurrency': '3' } }),
    );
    await Promise.all(Array.from({ length: 15 }, () => put()));
    expect(most).toBe(3);
  });

  test('an idle connection that the server dropped is replaced', async () => {
    const { endpoint, sockets } = await serve(kind);
    const put = putOn(connect({ endpoint, protocol }));
    await put();
    sockets[0].destroy();
    await put().catch((error) => expect(classifyError(error)).toBe('transient'));
    expect(await put()).toBe('{}');
    expect(sockets).toHaveLength(2);
  });

  test('large bodies pass both ways', async () => {
    const { endpoint } = await serve(kind, (request, response) => response.end(request.text), {
      maxSessionMemory: 100,
    });
    const put = putOn(connect({ endpoint, protocol }));
    const body = 'x'.repeat(6_000_000);
    expect((await Promise.all([put(body), put(body), put(body)])).every((reply) => reply === body)).toBe(
      true,
    );
  });

  test('a large reply of a declared length is whole, or else fails', async () => {
    const text = Array.from({ length: 50_000 }, (_, index) => index).join();
    const { endpoint } = await serve(kind, (request, response, count) => {
      response.writeHead(200, { 'content-length': text.length });
      if (count === 1) response.end(text);
      else response.write(text.slice(1), () => drop(request));
    });
    const put = putOn(connect({ endpoint, protocol }));
    expect((await put()) === text).toBe(true);
    expect(classifyError(await failureOf(put()))).toBe('transient');
  });

  test('the user agent starts with the prefix', async () => {
    const { endpoint, requests } = await serve(kind);
    const put = putOn(
      connect({ endpoint, protocol, clientProperties: { 'aws.kinesis.client.user-agent-prefix': 'shop 2' } }),
    );
    await put();
    await put();
    for (const { headers } of requests) expect(headers['user-agent']).toMatch(/^shop 2 aws-sdk-js/);
  });

  test('the process waits for a call, and exits with idle connections open', async () => {
    const { endpoint } = await serve(kind, (_, response) =>
      setTimeout(() => response.end('{"Shards":[]}'), 50),
    );
    const script = `
      import { KinesisClient, ListShardsCommand } from '@aws-sdk/client-kinesis';
      import { AwsConnection } from '@millrace/aws-base';
      const config = ${JSON.stringify({ endpoint, protocol, readTimeoutMs: 0 })};
      const connection = new AwsConnection(KinesisClient, { name: 'kinesis' }, config);
      for (const _ of [1, 2]) console.log((await connection.send(new ListShardsCommand({}))).Shards);`;
    const options = { cwd: import.meta.dirname, timeout: 40_000 };
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--input-type=module', '-e', script],
      options,
    );
    expect(stdout).toBe('[]\n[]\n');
  });

  describe('a streamed reply', () => {
    async function openStream(answer, options = {}) {
      const { endpoint } = await serve(kind, answer);
      const handler = new HttpHandler({
        protocol,
        maxConcurrency: 1,
        readTimeoutMs: 30_000,
        userAgentPrefix: '',
      });
      const { hostname, port, host } = new URL(endpoint);
      const request = {
        method: 'POST',
        protocol: 'http:',
        hostname,
        port: Number(port),
        path: '/',
        headers: { host },
      };
      return async () => (await handler.handle(request, { isEventStream: true, ...options })).response.body;
    }

    test('holds the server back while nobody reads, and frees its slot when dropped', async () => {
      let written = 0;
      const open = await openStream((_, response) => {
        const pump = () => {
          do written += 65_536;
          while (response.write(Buffer.alloc(65_536)));
        };
        response.on('drain', pump);
        pump();
      });
      const body = await open();
      const seen = [];
      const isStalled = () => seen.push(written) && seen.at(-2) === written;
      await vi.waitUntil(isStalled, { interval: 100, timeout: 30_000 });
      expect(written).toBeLessThan(32 * 2 ** 20);
      body.destroy();
      (await open()).destroy();
    });

    test('outlives the deadline of its opening', async () => {
      const open = await openStream(
        (_, response) => response.write('a', () => setTimeout(() => response.end('b'), 1200)),
        { requestTimeout: 1000 },
      );
      expect((await (await open()).toArray()).join('')).toBe('ab');
    });

    test('throws when its connection drops', async () => {
      const seen = [];
      const open = await openStream((request, response) => {
        seen.push(request);
        response.write('a');
      });
      const body = await open();
      drop(seen[0]);
      expect(classifyError(await failureOf(body.toArray()))).toBe('transient');
    });
  });
});

describe('HTTP/2 pooling', () => {
  test('after GOAWAY the open call finishes, and the next takes a new connection', async () => {
    const { endpoint, sockets } = await serve('h2c', (request, response, count) => {
      if (count === 1) request.stream.session.close();
      setTimeout(() => response.end('{}'), 10);
    });
    const put = putOn(connect({ endpoint }));
    expect([await put(), await put()]).toEqual(['{}', '{}']);
    expect(sockets).toHaveLength(2);
  });

  test('a connection that answers no ping is dropped and replaced', async () => {
    vi.useFakeTimers({ toFake: ['setInterval', 'clearInterval'] });
    onTestFinished(() => vi.useRealTimers());
    const { endpoint, requests, sockets } = await serve(
      'h2c',
      (_, response, count) => count > 1 && response.end('{}'),
    );
    const put = putOn(connect({ endpoint }));
    const unanswered = failureOf(put());
    await until(() => requests.length === 1);
    // No answer to the first ping can arrive between these two ticks.
    vi.advanceTimersByTime(120_000);
    expect(classifyError(await unanswered)).toBe('transient');

    expect(await put()).toBe('{}');
    expect(sockets).toHaveLength(2);
  });

  test('a refused stream is sent again', async () => {
    const { endpoint } = await serve('h2c', (request, response, count) =>
      count === 1 ? request.stream.on('error', () => {}).close(7) : response.end('{}'),
    );
    expect(await putOn(connect({ endpoint }))()).toBe('{}');
  });

  test("more connections open when the server's limit of streams is reached", async () => {
    const waiting = [];
    const answer = (_, response) => {
      if (waiting.push(response) === 6) for (const each of waiting) each.end('{}');
    };
    const { endpoint, sockets } = await serve('h2c', answer, { settings: { maxConcurrentStreams: 2 } });
    const put = putOn(connect({ endpoint }));
    await Promise.all(Array.from({ length: 6 }, () => put()));
    expect(sockets).toHaveLength(3);
  });
});
