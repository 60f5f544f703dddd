import { type Json, messageOf } from '@millrace/core';
import type { SavedForm } from './destination.js';
import { SnapshotError } from './errors.js';

const VERSION = 1;

/** The records that a sink has not had acknowledged, as plain JSON. It holds their payloads. */
export type SinkSnapshot = {
  readonly version: number;
  readonly kind: string;
  readonly entries: readonly Json[];
};

/** For destinations whose entries are JSON already. */
export function plainForm<E>(): SavedForm<E> {
  return { kind: 'plain', save: (entry) => entry as Json, load: (saved) => saved as E };
}

export function saveEntries<E>(form: SavedForm<E>, entries: readonly E[]): SinkSnapshot {
  return { version: VERSION, kind: form.kind, entries: entries.map((entry) => form.save(entry)) };
}

export function loadEntries<E>(form: SavedForm<E>, snapshot: Json): E[] {
  const { version, kind, entries } = (snapshot ?? {}) as Partial<SinkSnapshot>;
  if (typeof version === 'number' && version > VERSION) {
    throw new SnapshotError(`it has version ${version}, and this release reads up to version ${VERSION}.`);
  }
  if (version !== VERSION || !Array.isArray(entries))
    throw new SnapshotError('it is not a snapshot of a sink.');
  if (kind !== form.kind) throw new SnapshotError(`it holds '${kind}' entries, not '${form.kind}' entries.`);
  return entries.map((saved, index) => {
    try {
      return form.load(saved);
    } catch (cause) {
      throw new SnapshotError(`entry ${index} is damaged: ${messageOf(cause)}`, { cause });
    }
  });
}
