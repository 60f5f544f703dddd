import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { startLocal } from '@millrace/local';
import { startMoto } from '@millrace-tooling/emulators';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { copyRepository } from '../src/copy.js';
import { run } from '../src/run.js';
import { ROOT, readManifest } from '../src/workspace.js';
import { application } from './support/application.js';

const JOB = join(ROOT, 'tooling/release/jobs/every-connector.sql');
const RUN_JOB = ['run', JOB, '--local', '--until-caught-up'];
const RESULT = '{"page":"/pricing"}\n';

const clone = application();
beforeAll(() => copyRepository(clone.path));
afterAll(() => clone[Symbol.dispose]());

test.concurrent('a git URL gives a command that runs a job', async () => {
  using app = application();
  await app.npm('install', `git+${pathToFileURL(clone.path)}`);
  expect(await app.millrace(RUN_JOB)).toBe(RESULT);
});

describe.concurrent('the tarball that npm packs in a fresh clone', () => {
  const app = application();
  let tarball = '';

  beforeAll(async () => {
    tarball = join(clone.path, (await run('npm', ['pack', '--silent'], { cwd: clone.path })).trim());
    await app.npm('install', tarball);
  });
  afterAll(() => app[Symbol.dispose]());

  test('runs a job with every connector', async () => {
    expect(await app.millrace(RUN_JOB)).toBe(RESULT);
    expect(await app.millrace(['--version'])).toBe(`${readManifest(ROOT).version}\n`);
  });

  test('installs globally', async () => {
    using prefix = application();
    await prefix.npm('install', '--global', `--prefix=${prefix.path}`, tarball);
    expect(await prefix.exec(join(prefix.path, 'bin/millrace'), RUN_JOB)).toBe(RESULT);
  });

  /** Writes a script over a new stream of two shards, and gives the arguments that run it. */
  function script(aws, name, statement) {
    const arn = aws.kinesis.createStream(name, { shards: 2 });
    app.write(
      `${name}.sql`,
      `CREATE TABLE t (id STRING) WITH ('connector' = 'kinesis', 'format' = 'raw', 'aws.region' = 'us-east-1',
        'stream.arn' = '${arn}', 'source.init.position' = 'TRIM_HORIZON');\n${statement}`,
    );
    return ['run', `${name}.sql`, '--until-caught-up'];
  }

  test('runs subtasks in parallel', async () => {
    await using aws = await startLocal();
    const args = script(aws, 'parallel', 'SELECT * FROM t;');
    const records = aws.kinesis
      .shards('parallel')
      .map(({ shardId }, index) => ({ shardId, data: `${index}` }));
    aws.kinesis.put('parallel', records);
    const printed = await app.millrace([...args, '--parallelism=2'], aws.env);
    expect(printed.trim().split('\n').sort()).toEqual(['{"id":"0"}', '{"id":"1"}']);
  });

  test('keeps state on disk, and resumes it from S3', async () => {
    await using aws = await startLocal();
    await using s3 = await startMoto();
    await fetch(`${s3.endpoint}/state`, { method: 'PUT' });
    const args = [
      ...script(aws, 'counts', 'SELECT id, COUNT(*) AS n FROM t GROUP BY id;'),
      '--checkpoint-dir=s3://state/counts',
      `--define=s3.endpoint=${s3.endpoint}`,
      '--define=state.backend.type=rocksdb',
    ];
    aws.kinesis.put('counts', ['a']);
    expect(await app.millrace(args, aws.env)).toBe('{"op":"+I","row":{"id":"a","n":1}}\n');
    aws.kinesis.put('counts', ['a']);
    expect(await app.millrace(args, aws.env)).toBe(
      '{"op":"-U","row":{"id":"a","n":1}}\n{"op":"+U","row":{"id":"a","n":2}}\n',
    );
  });
});
