import type { CheckpointStore } from '../stores/store.js';
import { asBuffer } from './snapshot.js';

/** Leaves a small note for another process. */
export function writeMessage<T>(store: CheckpointStore, path: string, message: T): Promise<void> {
  return store.put(path, Buffer.from(JSON.stringify(message)));
}

/** A note holds nothing that must last, so one that cannot be parsed counts as absent. */
export async function readMessage<T>(store: CheckpointStore, path: string): Promise<T | undefined> {
  const bytes = await store.get(path);
  try {
    return bytes && JSON.parse(asBuffer(bytes).toString());
  } catch {
    return undefined;
  }
}
