import type { CheckpointStore } from './store.js';

/** Holds the checkpoints of a job that has no location, so that it can restart within its process. */
export class MemoryStore implements CheckpointStore {
  readonly location = 'memory';
  readonly #files = new Map<string, Uint8Array>();

  async get(path: string): Promise<Uint8Array | undefined> {
    return this.#files.get(path);
  }

  async put(path: string, bytes: Uint8Array): Promise<void> {
    this.#files.set(path, bytes);
  }

  async create(path: string, bytes: Uint8Array): Promise<boolean> {
    if (this.#files.has(path)) return false;
    this.#files.set(path, bytes);
    return true;
  }

  async list(folder: string): Promise<string[]> {
    const prefix = `${folder}/`;
    return [...this.#files.keys()].flatMap((path) =>
      path.startsWith(prefix) ? path.slice(prefix.length) : [],
    );
  }

  async delete(path: string): Promise<void> {
    this.#files.delete(path);
  }
}
