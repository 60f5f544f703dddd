import { randomUUID } from 'node:crypto';
import { link, open, readdir, readFile, rename, rm } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { MillraceError, messageOf, ValidationError } from '@millrace/core';
import { makeFolder, syncFolder } from './durable-folders.js';
import type { CheckpointStore } from './store.js';

function codeOf(error: unknown): string | undefined {
  return (error as NodeJS.ErrnoException).code;
}

/** What `read` gives, or undefined when its file or folder is not there. */
export async function unlessMissing<T>(read: Promise<T>): Promise<T | undefined> {
  try {
    return await read;
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined;
    throw error;
  }
}

async function writeSynced(file: string, bytes: Uint8Array): Promise<void> {
  const handle = await open(file, 'wx');
  try {
    await handle.writeFile(bytes);
    await handle.sync();
  } finally {
    await handle.close();
  }
}

async function filesBelow(folder: string): Promise<string[]> {
  const found: string[] = [];
  for (const entry of (await unlessMissing(readdir(folder, { withFileTypes: true }))) ?? []) {
    if (!entry.isDirectory()) found.push(entry.name);
    else for (const name of await filesBelow(join(folder, entry.name))) found.push(`${entry.name}/${name}`);
  }
  return found;
}

/** A store in a folder. Its file system must have hard links, which make `create` atomic. */
export class FolderStore implements CheckpointStore {
  readonly location: string;

  constructor(folder: string) {
    this.location = resolve(folder);
  }

  get(path: string): Promise<Uint8Array | undefined> {
    return this.#attempt('read', path, (file) => unlessMissing(readFile(file)));
  }

  put(path: string, bytes: Uint8Array): Promise<void> {
    return this.#write(path, bytes, rename);
  }

  async create(path: string, bytes: Uint8Array): Promise<boolean> {
    let created = true;
    await this.#write(path, bytes, (draft, file) =>
      link(draft, file).catch((error) => {
        if (codeOf(error) !== 'EEXIST') throw error;
        created = false;
      }),
    );
    return created;
  }

  list(folder: string): Promise<string[]> {
    return this.#attempt('list', folder, filesBelow);
  }

  delete(path: string): Promise<void> {
    return this.#attempt('delete', path, (file) => rm(file, { force: true }));
  }

  #write(
    path: string,
    bytes: Uint8Array,
    publish: (draft: string, file: string) => Promise<void>,
  ): Promise<void> {
    return this.#attempt('write', path, async (file) => {
      const folder = dirname(file);
      const draft = join(folder, `.draft-${randomUUID()}`);
      await makeFolder(folder);
      try {
        await writeSynced(draft, bytes);
        await publish(draft, file);
      } finally {
        await rm(draft, { force: true });
      }
      await syncFolder(folder);
    });
  }

  async #attempt<T>(verb: string, path: string, action: (file: string) => Promise<T>): Promise<T> {
    const file = join(this.location, path);
    try {
      return await action(file);
    } catch (cause) {
      if (codeOf(cause) === 'ENOTDIR') {
        throw new ValidationError('INVALID_LOCATION', `'${this.location}' is not a folder.`, { cause });
      }
      throw new MillraceError('STORE_FAILED', `Cannot ${verb} '${file}': ${messageOf(cause)}`, { cause });
    }
  }
}
