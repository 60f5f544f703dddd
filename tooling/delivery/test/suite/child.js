// Scenarios that need a process of their own. None calls process.exit: ending unaided is part of each.
import { text } from 'node:stream/consumers';

const [adapterUrl, scenario, sizeText] = process.argv.slice(2);
/** How many calls or rows, where a scenario has a size. */
const size = Number(sizeText);
const { default: adapter } = await import(adapterUrl);

/** The test gives its cue by closing standard input. */
const cue = () => text(process.stdin);
const MINUTES = { retryBaseDelayMs: 600_000, retryMaxDelayMs: 600_000 };

function heapUsed() {
  globalThis.gc();
  return process.memoryUsage().heapUsed;
}

const scenarios = {
  async 'many-calls'() {
    const sink = adapter.createSink({});
    const warnings = [];
    process.on('warning', ({ message }) => warnings.push(message));
    const heap = [];
    for (let id = 0; id < size; id++) {
      await sink.write({ id: String(id) });
      await sink.flush();
      if ((id + 1) % (size / 2) === 0) heap.push(heapUsed());
    }
    await sink.close();
    return { growth: heap[1] - heap[0], warnings };
  },

  async flood() {
    const sink = adapter.createSink({});
    const padding = 'x'.repeat(100);
    let [written, mostPending, writtenAtCue] = [0, 0, undefined];
    cue().then(() => {
      writtenAtCue = written;
    });
    while (written < 1_000_000 && (writtenAtCue === undefined || written < size)) {
      await sink.write({ id: String(written++), padding });
      if (written % 500 === 0) mostPending = Math.max(mostPending, sink.metrics.total('pendingRecords'));
    }
    await sink.flush();
    await sink.close();
    return { written, writtenAtCue, mostPending };
  },

  async 'close-in-backoff'() {
    const sink = adapter.createSink(MINUTES);
    await sink.write({ id: '0' });
    const flushed = sink.flush();
    while (sink.metrics.total('numRecordsRetried') === 0)
      await new Promise((resolve) => setTimeout(resolve, 5));
    await sink.close();
    await flushed;
    return 'closed';
  },

  async 'close-in-outage'() {
    const sink = adapter.createSink({ ...MINUTES, closeTimeoutMs: 200 });
    await sink.write({ id: '0' });
    const { code } = await sink.close().catch((error) => error);
    return { code, kept: sink.snapshot().entries.length };
  },

  async 'close-in-start'() {
    const sink = adapter.createSink({});
    const opened = sink.open().catch(({ code }) => code);
    await cue();
    await sink.close();
    return opened;
  },

  async 'never-close'() {
    adapter.createSink({ maxTimeInBufferMs: 100 }).write({ id: '0' });
    return 'returned';
  },
};

console.log(JSON.stringify(await scenarios[scenario]()));
