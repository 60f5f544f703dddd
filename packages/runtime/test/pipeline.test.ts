import { describe, expect, it } from 'vitest';
import { Pipeline } from '../src/index.js';
import { listSink, listSource, range, tempDir } from './support.js';

describe('a pipeline', () => {
  it('maps, filters and expands, with plain or asynchronous functions', async () => {
    const [all, words] = [listSink(), listSink()];
    await Pipeline.from('numbers', listSource('', range(6), { bounded: true }).create)
      .sink('all', all.create)
      .filter(async (n) => n % 2 === 0)
      .map((n) => n * 10)
      .flatMap(async (n) => (n === 0 ? [] : [`${n}a`, `${n}b`]))
      .sink('words', words.create)
      .start({ untilCaughtUp: true, checkpointDir: tempDir() }).done;
    expect(all.acknowledged).toEqual(range(6));
    expect(words.acknowledged).toEqual(['20a', '20b', '40a', '40b']);
  });

  it('keeps the kind of each record, and fails if its source says that it is bounded', async () => {
    const read = async function* () {
      yield { records: [1, 2, 3], kinds: ['+I', '-U', '-D'] };
      throw new Error('cut short');
    };
    const kinds = [];
    const job = Pipeline.from('changes', () => ({ bounded: true, read, snapshot: () => null }))
      .filter((n) => n !== 2)
      .sink('out', listSink('', [], { write: (batch) => kinds.push(...batch.kinds) }).create)
      .start();
    await expect(job.done).rejects.toThrow('cut short');
    expect(kinds).toEqual(['+I', '-D']);
  });

  it('restarts when a function throws, and resumes after it is edited', async () => {
    const [list, out, checkpointDir] = [range(25), listSink(), tempDir()];
    const numbers = Pipeline.from('numbers', listSource('', list).create);
    let failures = 1;
    const flaky = (n) => (n === 24 && failures-- > 0 ? Promise.reject(new Error('flaky')) : n);
    const logger = { debug() {}, info() {}, warn() {}, error() {} };
    const options = { checkpointDir, logger, untilCaughtUp: true, restartAttempts: 1, restartDelayMs: 0 };
    await numbers.map(flaky).sink('out', out.create).start(options).done;
    list.push(25, 26);
    await numbers
      .filter((n) => n !== 26)
      .sink('out', out.create)
      .start(options).done;
    expect(out.acknowledged).toEqual(range(26));
  });

  it('explains that it takes functions, not instances', () => {
    expect(() => Pipeline.from('numbers', listSource('', []).create())).toThrow('builds it afresh');
  });
});
