import { kinesisSinkFactory } from '@millrace/kinesis-sink/table';
import { kinesisSourceFactory } from '@millrace/kinesis-source/table';
import { TableEnvironment } from '@millrace/sql';
import type { Run } from '../../harness/scenario.js';
import { scratchFolder } from '../scratch.js';
import { followOutput } from './progress.js';
import { jobScript } from './script.js';

export const job: Run = async (task) => {
  const environment = new TableEnvironment({
    factories: [kinesisSourceFactory, kinesisSinkFactory],
    discovery: false,
  });
  await using checkpoints = await scratchFolder();
  const result = await environment.executeSql(jobScript(task), {
    untilCaughtUp: true,
    checkpointDir: checkpoints.path,
  });
  await Promise.all([result.wait(), followOutput(task)]);
};
