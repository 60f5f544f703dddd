import { randomUUID } from 'node:crypto';
import { MillraceError, messageOf, sleep, ValidationError } from '@millrace/core';
import { normalizeLocation, withStore } from '../stores/open.js';
import type { CheckpointStore, StoreOpener } from '../stores/store.js';
import type { Claim } from './claim.js';
import { answerFile, CONTROL, numbered, REQUEST_NAME, requestName } from './layout.js';
import { readMessage, writeMessage } from './messages.js';
import { currentGeneration, subtasksOf } from './reading.js';
import { NO_CHECKPOINT } from './savepoints.js';

const ANSWER_POLL_MS = 200;
const PICK_UP_MS = 30_000;
const DEFAULT_TIMEOUT_MS = 600_000;

export interface SavepointRequest {
  /** False asks only for a checkpoint, which another subtask's savepoint will include. */
  readonly savepoint: boolean;
  readonly dir?: string | undefined;
}

interface Answer {
  readonly path?: string | undefined;
  readonly error?: string;
}

export interface SavepointRequestOptions {
  /** Where the savepoint goes, as the job sees it. Unset, the job's own setting decides. */
  readonly dir?: string | undefined;
  /** How long to wait: ten minutes when unset. A request that no job has seen is given up after 30 seconds. */
  readonly timeoutMs?: number | undefined;
  readonly openStore?: StoreOpener | undefined;
}

function failed(store: CheckpointStore, subtask: number, reason: string): MillraceError {
  return new MillraceError(
    'SAVEPOINT_FAILED',
    `No savepoint of '${store.location}': subtask ${subtask} ${reason}`,
  );
}

async function ask(
  store: CheckpointStore,
  subtask: number,
  request: SavepointRequest,
  deadline: number,
): Promise<string | undefined> {
  const name = requestName(subtask, randomUUID());
  const file = `${CONTROL}/${name}`;
  const pickUpBy = Math.min(deadline, Date.now() + PICK_UP_MS);
  await writeMessage(store, file, request);
  try {
    for (;;) {
      await sleep(ANSWER_POLL_MS);
      const answer = await readMessage<Answer>(store, answerFile(name));
      if (answer?.error !== undefined) throw failed(store, subtask, `says: ${answer.error}`);
      if (answer) return answer.path;
      if (Date.now() >= pickUpBy && (await store.get(file))) {
        throw failed(store, subtask, 'did not see the request. Is the job running?');
      }
      if (Date.now() >= deadline) throw failed(store, subtask, 'did not finish in time.');
    }
  } finally {
    await Promise.allSettled([store.delete(file), store.delete(answerFile(name))]);
  }
}

/** Asks the job that runs on a checkpoint location for a savepoint, from any process. Returns its path. */
export function requestSavepoint(
  checkpointDir: string,
  options: SavepointRequestOptions = {},
): Promise<string> {
  return withStore(checkpointDir, options.openStore, async (store) => {
    const dir = options.dir === undefined ? undefined : normalizeLocation(options.dir);
    const deadline = Date.now() + (options.timeoutMs ?? DEFAULT_TIMEOUT_MS);
    const generation = await currentGeneration(store);
    if (!generation)
      throw new ValidationError(NO_CHECKPOINT, `No job has checkpointed to '${store.location}'.`);
    const others = subtasksOf(generation).slice(1);
    const asked = await Promise.allSettled(
      others.map((index) => ask(store, index, { savepoint: false }, deadline)),
    );
    for (const outcome of asked) if (outcome.status === 'rejected') throw outcome.reason;
    return (await ask(store, 0, { savepoint: true, dir }, deadline)) as string;
  });
}

/** The job's side: checks the claim, then serves the requests that wait for its subtask. */
export async function serveRequests(
  claim: Claim,
  serve: (request: SavepointRequest) => Promise<string | undefined>,
): Promise<void> {
  const { store, subtask } = claim;
  for (const { name, numbers } of numbered(await claim.check(), REQUEST_NAME)) {
    if (numbers[0] !== subtask.index) continue;
    const request = await readMessage<SavepointRequest>(store, `${CONTROL}/${name}`);
    await store.delete(`${CONTROL}/${name}`);
    if (!request) continue;
    const answer = await serve(request).then(
      (path): Answer => ({ path }),
      (error): Answer => ({ error: messageOf(error) }),
    );
    await writeMessage(store, answerFile(name), answer);
  }
}
