import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { classPath, jarsIn } from '@millrace-tooling/flink/java';
import type { Task } from '../../harness/scenario.js';
import { jobScript } from '../sql/script.js';
import { Program } from './program.js';

/** Starts the SQL job, with checkpoints in `folder`. */
export type Launch = (task: Task, folder: string) => Program;

const COMMAND = fileURLToPath(new URL('bin/millrace.js', import.meta.resolve('@millrace/cli/package.json')));

// For the least CPU per record: a collector that is built for throughput, and one task with nothing to shuffle.
const JVM_FLAGS = ['-Xmx512m', '-XX:+UseParallelGC'];
const PARALLELISM = '1';

function writeJob(folder: string, script: string): string {
  const file = join(folder, 'job.sql');
  writeFileSync(file, script);
  return file;
}

export const launchMillrace: Launch = (task, folder) => {
  const args = ['run', writeJob(folder, jobScript(task)), '--checkpoint-dir', join(folder, 'checkpoints')];
  return new Program(process.execPath, [COMMAND, ...args], task.config);
};

export const launchFlink: Launch = (task, folder) => {
  const file = writeJob(
    folder,
    `SET 'pipeline.object-reuse' = 'true';
     SET 'execution.checkpointing.interval' = '1 min';
     SET 'execution.checkpointing.dir' = '${pathToFileURL(join(folder, 'checkpoints'))}';
     ${jobScript(task)}`,
  );
  // Flink unpacks its planner into the temporary folder, and is killed before it can tidy up.
  const flags = [
    ...JVM_FLAGS,
    `-Djava.io.tmpdir=${folder}`,
    '-cp',
    classPath(...jarsIn(task.jars as string)),
  ];
  return new Program('java', [...flags, 'millrace.flink.LoopbackRunner', PARALLELISM, file], task.config);
};
