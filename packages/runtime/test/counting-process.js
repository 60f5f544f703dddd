// Counts the numbers in a text file by their last two digits, and appends the counts to another.
import { appendFileSync, readFileSync } from 'node:fs';
import { setTimeout } from 'node:timers/promises';
import { startJob } from '@millrace/runtime';

const { input, output, latest, ...options } = JSON.parse(process.argv[2]);
const lines = () => readFileSync(input, 'utf8').split('\n').slice(0, -1);

function createSource() {
  let position = 0;
  return {
    snapshot: () => position,
    async *read({ state, signal, untilCaughtUp }) {
      position = state ?? (latest ? lines().length : 0);
      yield { records: [] };
      process.send('reading');
      while (!signal.aborted) {
        const records = lines().slice(position, position + 20);
        if (records.length === 0 && untilCaughtUp) return;
        position += records.length;
        yield { records };
        await setTimeout(1);
      }
    },
  };
}

function createCounter(context) {
  const counts = context.keyedState('counts');
  const count = (key) => {
    counts.set(key, (counts.get(key) ?? 0) + 1);
    return `${key} ${counts.get(key)}\n`;
  };
  return { process: ({ records }) => ({ records: records.map((line) => count(line % 100)) }) };
}

function createSink() {
  const buffer = [];
  const flush = async () => appendFileSync(output, `\n${buffer.splice(0).join('')}`);
  return { writeBatch: async ({ records }) => void buffer.push(...records), flush, close: flush, abort() {} };
}

const nodes = [
  { kind: 'source', name: 'in', create: createSource },
  { kind: 'operator', name: 'count', inputs: ['in'], stateLayout: 'count', create: createCounter },
  { kind: 'sink', name: 'out', inputs: ['count'], create: createSink },
];
try {
  await startJob({ nodes }, options).done;
} catch (error) {
  process.stderr.write(`${error.code}: ${error.message}`);
  process.exitCode = 1;
}
