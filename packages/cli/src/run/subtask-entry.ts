// The program of each process that `--parallelism` starts.

import { type Assignment, runAssignment } from '../commands/run.js';
import { settle, setUpProcess } from '../exit.js';

const stopped = new AbortController();

function requestStop(): void {
  stopped.abort();
  process.emit('SIGTERM');
}

async function work(assignment: Assignment): Promise<void> {
  await settle(
    () => runAssignment(assignment, stopped.signal),
    () => assignment.flags,
  );
  process.off('disconnect', requestStop);
  if (process.connected) process.disconnect();
}

setUpProcess();
process.on('message', (message: Assignment | 'stop') => (message === 'stop' ? requestStop() : work(message)));
// The parent has died, and nobody else knows of this process.
process.on('disconnect', requestStop);
