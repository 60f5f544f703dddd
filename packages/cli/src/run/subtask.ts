import { hostname } from 'node:os';
import type { Subtask } from '@millrace/core';
import { UsageError } from '../usage.js';

/** An indexed Job sets the variable; a StatefulSet's pod has the ordinal at the end of its host name. */
function podOrdinal(env: NodeJS.ProcessEnv): string {
  const host = env.HOSTNAME ?? hostname();
  const ordinal = env.JOB_COMPLETION_INDEX ?? /-(\d+)$/.exec(host.split('.')[0] ?? '')?.[1];
  if (ordinal !== undefined) return ordinal;
  throw new UsageError(
    `--subtask auto/N found no ordinal: JOB_COMPLETION_INDEX is unset, and the host name '${host}' does not end in one.`,
  );
}

/** Reads `I/N` or `auto/N`. */
export function parseSubtask(text: string, env: NodeJS.ProcessEnv = process.env): Subtask {
  const [, first, count] = /^(\d+|auto)\/(\d+)$/.exec(text) ?? [];
  if (first === undefined)
    throw new UsageError(`--subtask is '${text}'. It must be I/N, such as 0/3, or auto/N.`);
  const subtask = { index: Number(first === 'auto' ? podOrdinal(env) : first), count: Number(count) };
  if (subtask.index < subtask.count) return subtask;
  throw new UsageError(
    `--subtask gives index ${subtask.index} of ${subtask.count}. Indexes count from 0, so it must be below ${subtask.count}.`,
  );
}
