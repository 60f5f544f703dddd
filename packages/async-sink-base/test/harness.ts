import { AsyncSink } from '../src/index.js';
import { FakeClock } from './fake-clock.js';

export const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Fails the entries for which `test` holds. */
export const failing = (entries, verdict, test = () => true) =>
  entries.flatMap((entry, index) => (test(entry) ? { index, verdict, reason: `Was ${verdict}` } : []));

export const thrown = (verdict) => Object.assign(new Error(`Was ${verdict}`), { verdict });

export function recordingLogger() {
  const logs = [];
  const log = (level) => (message) => logs.push(`${level}: ${message}`);
  return { logs, logger: { debug() {}, info() {}, warn: log('warn'), error: log('error') } };
}

/** A sink on a fake clock whose service takes 10 ms and then replies with `answer`. */
export function setUp({ answer = () => undefined, destination = {}, ...options } = {}) {
  const clock = new FakeClock();
  const { logs, logger } = recordingLogger();
  const requests = [];
  const times = [];
  const sink = new AsyncSink(
    {
      name: 'the test service',
      toEntry: (record) => record,
      sizeOf: (entry) => String(entry).length,
      classify: (error) => error.verdict ?? 'transient',
      async submit(entries) {
        const call = requests.push([...entries]);
        times.push(clock.now());
        await clock.sleep(10);
        return answer(entries, call);
      },
      ...destination,
    },
    { clock, logger, ...options },
  );
  return { sink, clock, logs, requests, times, total: (name) => sink.metrics.total(name) };
}

/** Packs up to `most` entries of one group into an array. */
export function packsOf(most, groupOf = () => 0) {
  return {
    groupOf,
    start() {
      const members = [];
      return { add: (entry) => members.length < most && members.push(entry) > 0, seal: () => members };
    },
  };
}
