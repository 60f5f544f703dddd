import assert from 'node:assert/strict';
import { expect, test } from 'vitest';
import { AsyncSink } from '../src/index.js';
import { FakeClock, seeded } from './fake-clock.js';
import { packsOf, recordingLogger, thrown } from './harness.js';

const SCHEDULES = 10_000;
const RECORD_LIMIT = 40;

function draw(seed) {
  const random = seeded(seed);
  const chance = (probability) => random() < probability;
  const upTo = (most) => 1 + Math.floor(random() * most);
  const maxBatchSize = upTo(8);
  const mode = ['plain', 'ordered', 'supersede', 'packed', 'packed-ordered'][upTo(5) - 1];
  return {
    chance,
    upTo,
    ordered: mode !== 'plain' && mode !== 'packed',
    supersede: mode === 'supersede',
    packed: mode.startsWith('packed'),
    deadLetters: chance(0.6),
    faultRate: chance(0.2) ? 0 : random() * 0.35,
    poisonRate: chance(0.3) ? 0.08 : 0,
    options: {
      maxBatchSize,
      maxInFlightRequests: upTo(5),
      maxBufferedRequests: maxBatchSize + upTo(12),
      maxBatchSizeInBytes: 4 * RECORD_LIMIT + upTo(100),
      maxBufferedBytes: chance(0.3) ? upTo(3000) : undefined,
      maxTimeInBufferMs: upTo(200),
      maxAttempts: chance(0.15) ? upTo(4) : undefined,
      failOnError: chance(0.03),
    },
  };
}

/** A service that fails at random, and checks every request against the limits. */
function faultyService(plan, clock, outcomes) {
  const { chance, upTo, options, faultRate } = plan;
  const flying = new Set();
  const newestStored = new Map();
  const recordsOf = (entry) => [entry].flat();
  const sizeOf = (entry) => recordsOf(entry).reduce((sum, { size }) => sum + size, 0);
  let [requests, groups, lanes] = [0, upTo(3), 1];
  let control = null;

  function check(entries) {
    assert(entries.length > 0 && entries.length <= options.maxBatchSize, 'batch size');
    assert(sizeOf(entries.flat()) <= options.maxBatchSizeInBytes, 'batch bytes');
    assert(requests <= options.maxInFlightRequests, 'requests in flight');
    for (const entry of entries) {
      for (const { id, size } of recordsOf(entry))
        assert(size <= RECORD_LIMIT && !outcomes.has(id), 'resent');
      for (const key of new Set(plan.ordered ? recordsOf(entry).map(({ key }) => key) : [])) {
        assert(!flying.has(key), 'a key is in flight twice');
        flying.add(key);
      }
    }
  }

  function store({ id, key }) {
    assert(!plan.ordered || id > (newestStored.get(key) ?? -1), 'a key is out of order');
    newestStored.set(key, id);
    outcomes.set(id, 'stored');
  }

  function reply(entries) {
    if (chance(0.1)) {
      lanes = upTo(3);
      control.relane();
    }
    if (chance(0.1) && plan.packed) control.repack(() => (groups = upTo(3)));
    if (chance(faultRate / 2)) throw thrown(chance(0.02) ? 'fatal' : chance(0.5) ? 'throttled' : 'transient');
    if (entries.flat().some(({ poison }) => poison)) throw thrown('refused');
    return entries.flatMap((entry, index) => {
      if (chance(faultRate))
        return { index, verdict: ['throttled', 'transient', 'misrouted'][upTo(3) - 1], reason: 'x' };
      recordsOf(entry).forEach(store);
      return [];
    });
  }

  const violations = [];
  const guard = (action) => {
    try {
      return action();
    } catch (error) {
      if (!error.verdict) violations.push(error);
      throw error;
    }
  };
  const destination = {
    name: 'the simulation',
    limits: { maxRecordSizeInBytes: RECORD_LIMIT },
    toEntry: (record) => record,
    sizeOf,
    classify: (error) => error.verdict ?? 'fatal',
    laneOf: (entry) => recordsOf(entry)[0].key % lanes,
    orderingKey: plan.ordered ? ({ key }) => key : undefined,
    supersede: plan.supersede
      ? (older, newer) => {
          outcomes.set(older.id, newer.id);
          return newer;
        }
      : undefined,
    packing: plan.packed
      ? { ...packsOf(4, ({ key }) => key % groups), unpack: chance(0.7) ? (pack) => pack : undefined }
      : undefined,
    async open(given) {
      control = given;
      await clock.sleep(upTo(20));
      if (chance(faultRate)) throw thrown('transient');
    },
    async submit(entries, signal) {
      requests++;
      guard(() => check(entries));
      await clock.sleep(upTo(chance(0.1) ? 500 : 20));
      requests--;
      for (const { key } of entries.flat()) flying.delete(key);
      return signal.aborted ? [] : guard(() => reply(entries));
    },
  };
  return { destination, violations };
}

async function simulate(seed) {
  const plan = draw(seed);
  const { chance, upTo, options } = plan;
  const clock = new FakeClock(seed);
  /** By record id: how it ended, or the id of the record that replaced it. */
  const outcomes = new Map();
  const { destination, violations } = faultyService(plan, clock, outcomes);
  const onDeadLetter = async ({ record }) => {
    assert(!outcomes.has(record.id), 'dead-lettered twice, or after it was stored');
    outcomes.set(record.id, 'dead');
    if (chance(0.3)) await clock.sleep(upTo(30));
  };
  const sink = new AsyncSink(destination, {
    ...options,
    clock,
    logger: recordingLogger().logger,
    onDeadLetter: plan.deadLetters ? onDeadLetter : undefined,
  });
  const endOf = (id) => (typeof outcomes.get(id) === 'number' ? endOf(outcomes.get(id)) : id);
  const written = [];

  async function produce() {
    for (let left = upTo(30); left > 0; left--) {
      const size = chance(0.02) ? RECORD_LIMIT + 1 : upTo(RECORD_LIMIT);
      const record = { id: written.length, key: upTo(5), size, poison: chance(plan.poisonRate) };
      written.push(record);
      await sink.write(record).catch((error) => {
        if (error.code === 'RECORD_TOO_LARGE' || !sink.snapshot().entries.includes(record)) {
          if (!outcomes.has(record.id)) outcomes.set(record.id, 'rejected');
        }
        if (error.code !== 'RECORD_TOO_LARGE') throw error;
      });
      if (options.maxBufferedBytes) assert(sink.metrics.total('pendingBytes') < options.maxBufferedBytes);
      if (chance(0.15)) await clock.sleep(upTo(100));
      if (chance(0.1)) {
        const covered = written.map(({ id }) => id);
        const verify = () => covered.every((id) => outcomes.has(endOf(id))) || violations.push('early flush');
        sink.flush().then(verify, () => {});
      }
    }
    await sink.close();
  }

  const error = await clock.run(produce()).catch((reason) => reason);
  if (error && error.code !== 'DELIVERY_FAILED') throw error;
  assert(!(error?.cause instanceof assert.AssertionError), error?.message);
  assert.deepEqual(violations, []);
  const saved = new Set(sink.snapshot().entries.map(({ id }) => id));
  if (!error) assert.equal(saved.size, 0);
  for (const { id } of written)
    assert(outcomes.has(endOf(id)) || saved.has(endOf(id)), `record ${id} is lost`);
  if (!error) assert.deepEqual(clock.timers, [], 'a timer outlives the sink');
  return error ? 'failed' : 'delivered';
}

test(`${SCHEDULES} fault schedules: nothing lost, no limit exceeded, ordered keys in order`, async () => {
  const endings = { delivered: 0, failed: 0 };
  for (let seed = 0; seed < SCHEDULES; seed++) {
    const ending = await simulate(seed).catch((cause) => {
      throw new Error(`Seed ${seed}: ${cause.message}`, { cause });
    });
    endings[ending]++;
  }
  expect(endings.delivered).toBeGreaterThan(SCHEDULES * 0.7);
  expect(endings.failed).toBeGreaterThan(SCHEDULES * 0.05);
}, 180_000);
