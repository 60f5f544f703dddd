import { setTimeout as sleep } from 'node:timers/promises';
import { figuresBetween, type Reading, readingOf } from '../../harness/meter.js';
import { type Figures, MEMORY, type Run, type Task } from '../../harness/scenario.js';
import { expectedDigest } from '../../replay/expected.js';
import { KEPT_SHARE } from '../../rows.js';
import { CORES, FIRST_RECORD } from '../../scenarios/sql-job.js';
import { scratchFolder } from '../scratch.js';
import { type Launch, launchFlink, launchMillrace } from './launch.js';
import type { Program } from './program.js';

/** What is measured of Flink's run: a later part than of the others, since the JVM takes longer to warm up. */
const WARM_PART = { from: 0.6, to: 0.9 };
const SETTLING_SHARE = 0.4;

/** `due` is the number of records that the job must write. */
type Watch = (program: Program, due: number, task: Task) => Promise<Figures>;

function running(launch: Launch, watch: Watch): Run {
  return async (task) => {
    const due = expectedDigest(task, 'filtered').count;
    await using folder = await scratchFolder();
    await using program = launch(task, folder.path);
    const figures = await watch(program, due, task);
    await program.written(due);
    return { figures: { ...figures, [MEMORY]: program.peakMegabytes() } };
  };
}

const warmedUp: Watch = async (program, due, task) => {
  const readAt = async (share: number): Promise<Reading> =>
    readingOf(((await program.written(due * share)) / due) * task.records, program.cpuSeconds());
  return figuresBetween(await readAt(WARM_PART.from), await readAt(WARM_PART.to));
};

const firstRecord: Watch = async (program) => {
  await program.written(1);
  return { [FIRST_RECORD]: performance.now() - program.startedAt };
};

/** The rate shows whether it kept up. */
const coresInUse: Watch = async (program, _, { seconds = 0 }) => {
  const readAfter = async (share: number): Promise<Reading> => {
    await sleep(seconds * share * 1000);
    return readingOf((await program.written(0)) / KEPT_SHARE, program.cpuSeconds());
  };
  const start = await readAfter(SETTLING_SHARE);
  const end = await readAfter(1 - SETTLING_SHARE);
  return {
    ...figuresBetween(start, end),
    [CORES]: (end.cpuSeconds - start.cpuSeconds) / (end.seconds - start.seconds),
  };
};

export const flinkWarmedUp = running(launchFlink, warmedUp);
export const flinkStart = running(launchFlink, firstRecord);
export const millraceStart = running(launchMillrace, firstRecord);
export const millraceSteady = running(launchMillrace, coresInUse);
