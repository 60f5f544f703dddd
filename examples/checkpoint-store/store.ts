import { readFile, rename, writeFile } from 'node:fs/promises';
import type { Json } from '@millrace/core';

/** The result, and the position that it covers. Saved together, they count each record exactly once. */
export interface Checkpoint {
  readonly position?: Json;
  readonly total: number;
}

/** Keeps one checkpoint in a file. A row in your database would do as well. */
export class FileStore {
  readonly #path: string;

  constructor(path: string) {
    this.#path = path;
  }

  async load(): Promise<Checkpoint> {
    try {
      return JSON.parse(await readFile(this.#path, 'utf8'));
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code === 'ENOENT') return { total: 0 };
      throw error;
    }
  }

  /** A crash leaves the old checkpoint or the new one, and never half of one. */
  async save(checkpoint: Checkpoint): Promise<void> {
    await writeFile(`${this.#path}.new`, JSON.stringify(checkpoint), { flush: true });
    await rename(`${this.#path}.new`, this.#path);
  }
}
