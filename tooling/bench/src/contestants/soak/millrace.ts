import { setTimeout as sleep } from 'node:timers/promises';
import { dynamoDbSinkFactory } from '@millrace/dynamodb-sink/table';
import { firehoseSinkFactory } from '@millrace/firehose-sink/table';
import { kinesisSinkFactory } from '@millrace/kinesis-sink/table';
import { kinesisSourceFactory } from '@millrace/kinesis-source/table';
import { TableEnvironment } from '@millrace/sql';
import { Remote } from '../../harness/remote.js';
import { spread } from '../../harness/runner.js';
import type { Run } from '../../harness/scenario.js';
import { EARLY_HEAP, LATE_HEAP } from '../../scenarios/soak.js';
import { scratchFolder } from '../scratch.js';
import type { FaultyServices } from './faulty-services.js';
import { soakScript } from './script.js';

const SAMPLES = 100;
/** The time that the job gets after the last put and the last fault. What has not arrived by then is lost. */
const DRAIN_MS = 15_000;

/** The heap and the buffers that survive a full collection, in megabytes, at even intervals. */
async function sampleMemory(seconds: number): Promise<number[]> {
  const samples: number[] = [];
  while (samples.length < SAMPLES) {
    await sleep((seconds * 1000) / SAMPLES);
    globalThis.gc?.();
    const { heapUsed, arrayBuffers } = process.memoryUsage();
    samples.push((heapUsed + arrayBuffers) / 1e6);
  }
  return samples;
}

export const job: Run = async (task) => {
  await using services = new Remote<FaultyServices>(new URL('faulty-services.js', import.meta.url));
  await using checkpoints = await scratchFolder();
  const environment = new TableEnvironment({
    factories: [kinesisSourceFactory, kinesisSinkFactory, firehoseSinkFactory, dynamoDbSinkFactory],
    discovery: false,
    logger: { debug() {}, info() {}, warn() {}, error: console.error },
  });
  const script = soakScript(await services.call('start', task));
  const result = await environment.executeSql(script, { checkpointDir: checkpoints.path });
  const [faults, memory] = await Promise.all([
    services.call('produce', task),
    sampleMemory(task.seconds ?? 0),
  ]);
  await sleep(DRAIN_MS);
  await result.stop();
  const inFifth = (index: number): number =>
    spread(memory.slice((index * SAMPLES) / 5, ((index + 1) * SAMPLES) / 5)).median;
  const audit = await services.call('audit', task);
  return { figures: { [EARLY_HEAP]: inFifth(1), [LATE_HEAP]: inFifth(4), ...faults, ...audit } };
};
