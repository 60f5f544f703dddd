import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { startLocal } from '@millrace/local';
import { onTestFinished } from 'vitest';

const CHILD = fileURLToPath(new URL('./child.js', import.meta.url));

export const idsUpTo = (count, from = 0) =>
  Array.from({ length: count - from }, (_, index) => String(from + index));

/** A local service with the adapter's target on it. All that it starts ends with the test. */
export async function startRig(adapter, localOptions = {}) {
  const aws = await startLocal(localOptions);
  onTestFinished(() => aws.close());
  await adapter.createTarget(aws);
  const warnings = [];
  const warn = (message) => warnings.push(message);
  const logger = { debug() {}, info() {}, warn, error: warn };

  return {
    aws,
    warnings,
    inject: (fault) => aws.inject({ operation: adapter.operation, ...fault }),
    sent: () => aws.calls(adapter.operation).map(adapter.idsIn),
    /** The distinct ids that the service holds, in numeric order. */
    stored: async () => [...new Set(await adapter.stored(aws))].sort((a, b) => a - b),

    createSink(options = {}) {
      const sink = adapter.createSink({ ...aws.config, logger, retryBaseDelayMs: 5, ...options });
      onTestFinished(() => sink.abort());
      return sink;
    },

    /** Runs a scenario of child.js in a process of its own. `ended` gives its exit code and what it printed. */
    startChild(scenario, { nodeFlags = [], size = 0 } = {}) {
      const child = spawn(process.execPath, [...nodeFlags, CHILD, adapter.url, scenario, String(size)], {
        env: { ...process.env, ...aws.env },
        stdio: ['pipe', 'pipe', 'inherit'],
      });
      onTestFinished(() => child.kill('SIGKILL'));
      let output = '';
      child.stdout.on('data', (chunk) => {
        output += chunk;
      });
      const ended = once(child, 'close').then(([code]) => ({ code, report: output && JSON.parse(output) }));
      return { ended, cue: () => child.stdin.end() };
    },
  };
}

export async function deliver(sink, ids) {
  await sink.writeBatch({ records: ids.map((id) => ({ id })) });
  await sink.flush();
}
