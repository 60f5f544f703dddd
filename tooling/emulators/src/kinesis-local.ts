import { createRequire } from 'node:module';
import { startChild } from './child.js';
import type { Emulator } from './emulator.js';

const require = createRequire(import.meta.url);

const TRANSITIONS = [
  'CREATE_STREAM',
  'DELETE_STREAM',
  'REGISTER_STREAM_CONSUMER',
  'DEREGISTER_STREAM_CONSUMER',
  'MERGE_SHARDS',
  'SPLIT_SHARD',
  'UPDATE_SHARD_COUNT',
];

/** kinesis-local, in a child process. Streams and consumers change state within 10 ms. */
export function startKinesisLocal(): Promise<Emulator> {
  const preload = new URL('../dist/kinesis-local-preload.js', import.meta.url);
  return startChild({
    name: 'kinesis-local',
    command: process.execPath,
    args: ['--import', preload.href, require.resolve('kinesis-local')],
    env: {
      KINESIS_MOCK_CERT_PATH: require.resolve('kinesis-local/server.json'),
      // The preload knows the plain server by this number, and gives it another.
      KINESIS_MOCK_PLAIN_PORT: '4568',
      LOG_LEVEL: 'ERROR',
      ...Object.fromEntries(TRANSITIONS.map((name) => [`${name}_DURATION`, '10ms'])),
    },
    ready: /Plain port is (\d+)\./,
  });
}
