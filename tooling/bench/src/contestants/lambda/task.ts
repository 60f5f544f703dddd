import type { Task } from '../../harness/scenario.js';

/** Inside the function's process, whose first argument it is. */
export const task: Task = JSON.parse(process.argv[2] as string);
