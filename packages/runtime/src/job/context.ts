import { mkdir, mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import {
  type Counter,
  defaultLogger,
  type Json,
  type Logger,
  Metrics,
  OptionError,
  resolveOptions,
  type Source,
  type Subtask,
  type TaskContext,
} from '@millrace/core';
import { Claim } from '../checkpoints/claim.js';
import { deleteGenerationsBefore } from '../checkpoints/generations.js';
import { SAVEPOINTS } from '../checkpoints/layout.js';
import { asNode } from '../execution/blame.js';
import type { JobGraph, JobNode } from '../graph/graph.js';
import { validateGraph } from '../graph/validate.js';
import { FolderStore } from '../stores/folder.js';
import { MemoryStore } from '../stores/memory.js';
import { joinLocation, normalizeLocation, openLocation } from '../stores/open.js';
import type { CheckpointStore, StoreOpener } from '../stores/store.js';
import type { CompletedCheckpoint } from './job.js';
import { type JobOptions, type JobSettings, jobOptions } from './options.js';

const CODE_ONLY = ['subtask', 'untilCaughtUp', 'logger', 'metrics', 'openStore'];

function refuse(name: keyof JobSettings, complaint: string): never {
  const { key } = jobOptions[name];
  throw new OptionError(key, `Option '${key}' ${complaint}`);
}

function settingsFrom(options: JobOptions): JobSettings {
  const settings = resolveOptions(jobOptions, options, CODE_ONLY);
  if (options.minPauseMs !== undefined || settings.checkpointIntervalMs === 0) return settings;
  // The default pause gives way to a short interval.
  return { ...settings, minPauseMs: Math.min(settings.minPauseMs, settings.checkpointIntervalMs / 2) };
}

/** What a job keeps through all its restarts. */
export class JobContext {
  readonly graph: JobGraph;
  readonly settings: JobSettings;
  readonly subtask: Subtask;
  readonly untilCaughtUp: boolean;
  readonly logger: Logger;
  readonly metrics: Metrics;
  readonly openStore: StoreOpener | undefined;
  /** Undefined when the job has no place for savepoints. */
  readonly savepointDir: string | undefined;
  /** Where each source began, in case the checkpoint that was to save it failed. */
  readonly starts = new Map<string, Json>();
  readonly failedCheckpoints: Counter;
  lastCheckpoint: CompletedCheckpoint | undefined;
  /** Every source has an end of its own. A source that its node does not speak for says so once it is built. */
  bounded: boolean;
  #store: CheckpointStore | undefined;
  #temporaryDir: string | undefined;
  #claim: Claim | undefined;
  #advised = false;

  constructor(graph: JobGraph, options: JobOptions) {
    this.graph = graph;
    this.settings = settingsFrom(options);
    this.subtask = options.subtask ?? { index: 0, count: 1 };
    this.untilCaughtUp = options.untilCaughtUp ?? false;
    this.logger = options.logger ?? defaultLogger;
    this.metrics = options.metrics ?? new Metrics();
    this.openStore = options.openStore;
    this.failedCheckpoints = this.metrics.counter('numberOfFailedCheckpoints');
    this.bounded = graph.nodes.every((node) => node.kind !== 'source' || node.bounded);
    validateGraph(graph, this.subtask);
    this.#checkSettings();

    const { checkpointDir, savepointDir } = this.settings;
    if (checkpointDir !== undefined)
      this.savepointDir = joinLocation(normalizeLocation(checkpointDir), SAVEPOINTS);
    if (savepointDir !== undefined) this.savepointDir = normalizeLocation(savepointDir);
  }

  /** Checkpoints outlive the process. */
  get durable(): boolean {
    return this.settings.checkpointDir !== undefined;
  }

  taskOf({ kind, name }: JobNode): TaskContext {
    return { subtask: this.subtask, metrics: this.metrics.group({ [kind]: name }), logger: this.logger };
  }

  async createSources(): Promise<Map<string, Source<unknown>>> {
    const sources = new Map<string, Source<unknown>>();
    let bounded = true;
    for (const node of this.graph.nodes) {
      if (node.kind !== 'source') continue;
      const source = await asNode(node.name, () => node.create(this.taskOf(node)));
      sources.set(node.name, source);
      bounded &&= node.bounded ?? source.bounded ?? false;
    }
    this.bounded = bounded;
    return sources;
  }

  /** Takes the subtask the first time, and from then on checks that it is still this process's. */
  async claim(sources: ReadonlyMap<string, Source<unknown>>): Promise<Claim> {
    const { graph, subtask, logger, openStore } = this;
    const { restoreFrom, allowNonRestoredState } = this.settings;
    this.#store ??= await this.#openOwnStore();
    const store = this.#store;
    const joiner = { store, graph, subtask, sources, restoreFrom, allowNonRestoredState, logger, openStore };
    this.#claim ??= await Claim.take(joiner);
    await this.#claim.check();
    return this.#claim;
  }

  /** Points out settings that may not do what the user expects. */
  adviseOnce(): void {
    const { checkpointIntervalMs, minPauseMs } = this.settings;
    if (this.#advised) return;
    this.#advised = true;
    if (!this.durable && !this.bounded) {
      this.logger.warn(
        'This job has no checkpoint location, so it cannot resume once its process ends. Set one with --checkpoint-dir (checkpointDir in code).',
      );
    }
    if (checkpointIntervalMs > 0 && checkpointIntervalMs < minPauseMs) {
      this.logger.info(
        `Checkpoints come at least ${minPauseMs} ms apart, although the interval is shorter. Lower '${jobOptions.minPauseMs.key}' too.`,
      );
    }
  }

  async deleteCheckpoints(): Promise<void> {
    if (!this.#claim) return;
    await this.#claim.check();
    await deleteGenerationsBefore(this.#claim.store, this.#claim.generation.number + 1);
  }

  async close(): Promise<void> {
    this.#store?.close?.();
    if (this.#temporaryDir) await rm(this.#temporaryDir, { recursive: true, force: true });
  }

  /** A job with no location still checkpoints, to where its state is, so that it can restart in this process. */
  async #openOwnStore(): Promise<CheckpointStore> {
    const { checkpointDir, stateBackend, localDir = tmpdir() } = this.settings;
    if (checkpointDir !== undefined) return openLocation(checkpointDir, this.openStore);
    if (stateBackend === 'hashmap') return new MemoryStore();
    await mkdir(localDir, { recursive: true });
    this.#temporaryDir = await mkdtemp(join(localDir, 'millrace-'));
    return new FolderStore(this.#temporaryDir);
  }

  #checkSettings(): void {
    const { unalignedCheckpoints, retention } = this.settings;
    if (unalignedCheckpoints)
      refuse('unalignedCheckpoints', 'must be false: checkpoints are always aligned.');
    if (this.subtask.count === 1) return;
    if (!this.durable) {
      refuse(
        'checkpointDir',
        '(--checkpoint-dir) is needed with several subtasks, which see each other through it.',
      );
    }
    if (retention === 'DELETE_ON_CANCELLATION') {
      refuse(
        'retention',
        'must be RETAIN_ON_CANCELLATION with several subtasks, which share their checkpoints.',
      );
    }
  }
}
