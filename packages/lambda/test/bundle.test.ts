import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import {
  aggregateOf,
  archived,
  eventOf,
  failedAt,
  hasId,
  idsOf,
  idsUpTo,
  retryOf,
  SUCCESS,
  startServices,
} from './support/events.js';

// The settings that docs/lambda.md gives.
const FORMATS = {
  cjs: { format: 'cjs' },
  mjs: {
    format: 'esm',
    banner: {
      js: "import { createRequire as requireFrom } from 'node:module'; const require = requireFrom(import.meta.url);",
    },
  },
};

/** Stands in for Lambda's runtime: one warm process that is given one event after another. */
const RUNTIME = `
  const loading = import(process.argv[2]);
  process.on('message', async (event) => {
    const { handler } = await loading;
    process.send(await handler(event, { getRemainingTimeInMillis: () => 50_000 }).catch((error) => error.stack));
  });`;

async function deploy(name, extension, env) {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-lambda-'));
  const { warnings, metafile } = await build({
    entryPoints: [fileURLToPath(new URL(`functions/${name}.js`, import.meta.url))],
    outfile: join(folder, `index.${extension}`),
    bundle: true,
    minify: true,
    keepNames: true,
    platform: 'node',
    mainFields: ['module', 'main'],
    metafile: true,
    ...FORMATS[extension],
  });
  writeFileSync(join(folder, 'runtime.mjs'), RUNTIME);
  const child = fork('runtime.mjs', [`./index.${extension}`], {
    cwd: folder,
    env: { ...process.env, ...env, NODE_PATH: '' },
    execArgv: [],
    silent: true,
  });
  onTestFinished(() => {
    child.kill('SIGKILL');
    rmSync(folder, { recursive: true, force: true });
  });
  async function invoke(event) {
    child.send(event);
    return (await once(child, 'message'))[0];
  }
  return { invoke, warnings, inputs: Object.keys(metafile.inputs) };
}

test.each([
  ['typed', 'mjs'],
  ['typed', 'cjs'],
  ['sql', 'mjs'],
  ['sql', 'cjs'],
])(
  'the %s handler, bundled as .%s, loses nothing when retried from what it reports',
  async (name, extension) => {
    const aws = await startServices();
    const { invoke, warnings, inputs } = await deploy(name, extension, aws.env);
    expect(warnings).toEqual([]);
    expect(inputs.filter((file) => /client-kinesis|lmdb/.test(file))).toEqual([]);
    expect(inputs.some((file) => /(sql|runtime|formats)\/dist\//.test(file))).toBe(name === 'sql');

    // Fifty Kinesis records, each an aggregate of three.
    let event = eventOf(
      idsUpTo(50).map((index) => aggregateOf([0, 1, 2].map((sub) => ({ id: index * 3 + sub })))),
    );
    const failures = [
      [{ failEntries: hasId(40), entryError: 'InternalFailure' }, 13],
      [{ fail: 'AccessDeniedException' }, 13],
      [{ cut: 'disconnect', after: true }, 13],
      [{ failEntries: hasId(149), entryError: 'InternalFailure' }, 49],
    ];
    for (const [fault, index] of failures) {
      aws.inject({ operation: 'PutRecordBatch', times: 1, ...fault });
      const response = await invoke(event);
      expect(response).toEqual(failedAt(index));
      event = retryOf(event, response);
    }
    expect(await invoke(event)).toEqual(SUCCESS);
    expect(idsOf(archived(aws))).toEqual(idsUpTo(150));
  },
);
