import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { Metrics, option, types } from '@millrace/core';
import { onTestFinished, vi } from 'vitest';
import { TableEnvironment } from '../../src/index.js';

export function temporaryFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'millrace-sql-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function until(condition) {
  return vi.waitUntil(condition, { timeout: 30_000, interval: 5 });
}

/** Named logs of batches, as the connector `memory`. They outlive an environment, as streams outlive a job. */
export class Memory {
  logs = new Map();
  /** What each source and sink was planned with. */
  planned = [];
  reads = 0;
  warnings = [];
  metrics = new Metrics();

  log(name) {
    if (!this.logs.has(name)) this.logs.set(name, []);
    return this.logs.get(name);
  }

  /** Adds one batch of inserts. */
  add(name, ...records) {
    this.log(name).push({ records });
  }

  /** Adds one batch of `[kind, ...values]`. */
  change(name, ...changes) {
    this.log(name).push({ records: changes.map(([, ...row]) => row), kinds: changes.map(([kind]) => kind) });
  }

  rows(name) {
    return this.log(name).flatMap(({ records }) => records);
  }

  changes(name) {
    return this.log(name).flatMap(({ records, kinds }) =>
      records.map((row, index) => [kinds?.[index] ?? '+I', ...row]),
    );
  }

  /** What a store keyed by the first column would hold, sorted. */
  upserted(name) {
    const store = new Map();
    for (const [kind, ...row] of this.changes(name)) {
      if (kind === '-U') throw new Error('An upsert sink was sent -U.');
      if (kind === '-D') store.delete(row[0]);
      else store.set(row[0], row);
    }
    return [...store.values()].sort();
  }

  environment(options = {}) {
    const note = (message) => this.warnings.push(message);
    return new TableEnvironment({
      discovery: false,
      metrics: this.metrics,
      logger: { debug() {}, info() {}, warn: note, error: note },
      ...options,
      factories: [this.#source(), this.#sink(), ...(options.factories ?? [])],
      configuration: {
        'table.local-time-zone': 'UTC',
        'restart-strategy.type': 'none',
        ...options.configuration,
      },
    });
  }

  /** Runs a script in a new environment until it has caught up. */
  async run(script, options = {}) {
    const result = await this.environment().executeSql(script, { untilCaughtUp: true, ...options });
    return result.collect();
  }

  #source() {
    const memory = this;
    return {
      kind: 'source',
      identifier: 'memory',
      usesFormat: false,
      otherDirection: ['sink.'],
      metadata: { batch: types.notNull(types.int), log: types.notNull(types.string) },
      options: { ...shared, bounded: option.boolean({ key: 'source.bounded', default: false, text: '' }) },
      plan(table) {
        memory.planned.push(table);
        const { log = table.name, changelog, bounded } = table.options;
        const create = () => {
          let position = 0;
          async function* read({ signal, state, untilCaughtUp }) {
            memory.reads++;
            position = state ?? 0;
            while (!signal.aborted) {
              const batch = memory.log(log)[position];
              if (batch) {
                const metadata = table.metadata.map((key) => ({ batch: position, log })[key]);
                position++;
                yield metadata.length > 0
                  ? { records: batch.records.map((row) => [...row, ...metadata]) }
                  : batch;
              } else if (bounded || untilCaughtUp) return;
              else await new Promise((resolve) => setTimeout(resolve, 2));
            }
          }
          return { read, snapshot: () => position };
        };
        return { changelog, bounded, resources: [{ kind: 'log', name: log }], create };
      },
    };
  }

  #sink() {
    return {
      kind: 'sink',
      identifier: 'memory',
      usesFormat: false,
      options: { ...shared, fails: option.boolean({ key: 'sink.fails', default: false, text: '' }) },
      plan: (table) => {
        this.planned.push(table);
        const { log = table.name, changelog, fails } = table.options;
        const writeBatch = async (batch) => {
          if (fails) throw new Error('The sink broke.');
          this.log(log).push(batch);
        };
        const sink = { writeBatch, async flush() {}, async close() {}, abort() {} };
        return { changelog, resources: [{ kind: 'log', name: log }], create: () => sink };
      },
    };
  }
}

const shared = {
  log: option.string({ key: 'log', text: '' }),
  changelog: option.choice({
    key: 'changelog',
    values: ['append', 'upsert', 'retract'],
    default: 'append',
    text: '',
  }),
  pin: option.integer({ key: 'pin', secret: true, text: '' }),
};

export function table(name, columns, options = {}) {
  const pairs = Object.entries({ connector: 'memory', ...options }).map(
    ([key, value]) => `'${key}' = '${value}'`,
  );
  return `CREATE TABLE ${name} (${columns}) WITH (${pairs.join(', ')});\n`;
}

/** The error that planning gives, with the text from its position to the end of its line as `marked`. */
export async function refusal(script, environment = new Memory().environment()) {
  const error = await environment.plan(script).then(
    () => new Error('The script was accepted.'),
    (thrown) => thrown,
  );
  if (!error.position) throw error;
  return Object.assign(error, { marked: error.position.lineText.slice(error.position.column - 1) });
}
