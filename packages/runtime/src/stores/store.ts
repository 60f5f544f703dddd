/**
 * Where checkpoints are kept: files under one root, by relative paths with `/`. A file appears whole
 * or not at all, is durable once its call resolves, and is seen by every later call of any process.
 */
export interface CheckpointStore {
  /** The root's path or URL, for messages. */
  readonly location: string;
  /** Undefined when there is no such file. */
  get(path: string): Promise<Uint8Array | undefined>;
  /** Writes or replaces a file. */
  put(path: string, bytes: Uint8Array): Promise<void>;
  /** Writes a file only if there is none. Of several callers at once, at most one gets true. */
  create(path: string, bytes: Uint8Array): Promise<boolean>;
  /** Every file below a folder, at any depth, by its path from that folder. */
  list(folder: string): Promise<string[]>;
  /** Does nothing when there is no such file. */
  delete(path: string): Promise<void>;
  /** Releases connections. Calls still in flight may fail. */
  close?(): void;
}

/** Opens a URL such as `s3://bucket/prefix`. Folders never reach it. */
export type StoreOpener = (url: string) => CheckpointStore | Promise<CheckpointStore>;
