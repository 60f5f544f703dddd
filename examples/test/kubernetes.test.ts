import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { startLocal } from '@millrace/local';
import { until } from '@millrace-tooling/emulators';
import { expect, onTestFinished, test } from 'vitest';
import { parseAllDocuments } from 'yaml';

const FOLDER = fileURLToPath(new URL('../kubernetes', import.meta.url));
const COMMAND = join(
  createRequire(import.meta.url).resolve('@millrace/cli/package.json'),
  '../bin/millrace.js',
);

const documents = parseAllDocuments(readFileSync(join(FOLDER, 'statefulset.yaml'), 'utf8'));
const { spec, metadata } = documents.map((each) => each.toJS()).find(({ kind }) => kind === 'StatefulSet');
const [container] = spec.template.spec.containers;
const podEnv = Object.fromEntries(container.env.map(({ name, value }) => [name, value]));

const millrace = (args, env = {}) =>
  promisify(execFile)(process.execPath, [COMMAND, ...args], {
    cwd: FOLDER,
    env: { ...process.env, ...podEnv, ...env },
  });

test('the manifest parses, and agrees with itself and the Dockerfile', () => {
  expect(documents.flatMap(({ errors }) => errors)).toEqual([]);
  expect(container.args).toEqual(
    expect.arrayContaining([
      `--subtask=auto/${spec.replicas}`,
      `--metrics-port=${container.ports[0].containerPort}`,
      expect.stringMatching(/^--checkpoint-dir=s3:\/\//),
    ]),
  );
  const dockerfile = readFileSync(join(FOLDER, 'Dockerfile'), 'utf8');
  expect(dockerfile).toContain(`COPY examples/kubernetes/${container.args[1]} `);
  expect(dockerfile).toContain(`--tag ${container.image} `);
});

test('its job passes millrace check', async () => {
  expect((await millrace(['check', container.args[1]])).stdout).toContain('is valid');
});

test("the command takes its flags, answers its probes, reads the pod's shard, and saves on SIGTERM", async () => {
  await using aws = await startLocal();
  aws.kinesis.createStream('clicks', { shards: spec.replicas });
  aws.firehose.createDeliveryStream('archive');
  const shards = aws.kinesis.shards('clicks');
  aws.kinesis.put(
    'clicks',
    shards.map(({ shardId }, id) => ({ shardId, data: `{"id":"${id}","page":"/"}` })),
  );

  // Only the values that would reach outside this machine are replaced.
  const location = mkdtempSync(join(tmpdir(), 'millrace-pod-'));
  const local = { '--checkpoint-dir': location, '--metrics-host': '127.0.0.1', '--metrics-port': '0' };
  const args = container.args.map((arg) => {
    const [flag] = arg.split('=');
    return flag in local ? `${flag}=${local[flag]}` : arg;
  });
  const pod = millrace(args, { ...aws.env, HOSTNAME: `${metadata.name}-1` });
  onTestFinished(() => {
    pod.child.kill('SIGKILL');
    rmSync(location, { recursive: true, force: true, maxRetries: 3 });
  });
  let log = '';
  pod.child.stderr.on('data', (text) => {
    log += text;
  });

  const [url] = await until(() => /http:\/\/127\.0\.0\.1:\d+/.exec(log));
  await until(() => aws.firehose.count('archive') > 0);
  for (const { httpGet } of [container.livenessProbe, container.readinessProbe])
    expect((await fetch(url + httpGet.path)).status).toBe(200);

  pod.child.kill('SIGTERM');
  await pod;
  expect(aws.firehose.text('archive')).toBe('{"id":"1","page":"/"}\n');
  const { savepoint } = JSON.parse(log.trimEnd().split('\n').at(-1));
  expect(readdirSync(savepoint)).not.toEqual([]);
});
