import { setTimeout as sleep } from 'node:timers/promises';
import { type LocalAws, startLocal } from '@millrace/local';
import { serve } from '../../harness/remote.js';
import type { Figures } from '../../harness/scenario.js';
import { LOST } from '../../scenarios/soak.js';
import { type ClientConfig, INPUT_STREAM, OUTPUT, type Workload } from '../../workload.js';
import { ITEM_EVERY } from './script.js';

type Fault = Parameters<LocalAws['inject']>[0];

const TICK_MS = 100;
const TICKS_PER_FAULT = 5;
const TICKS_PER_RESHARD = 200;
const PUTS = ['PutRecords', 'PutRecordBatch', 'BatchWriteItem'];

/** Each is set for the next few calls of each operation, in turn. */
const CALL_FAULTS: readonly Fault[] = [
  { fail: 'ThrottlingException' },
  { fail: { name: 'InternalFailure', status: 500 } },
  { cut: 'reset' },
  { cut: 'disconnect', after: true },
  { cut: 'truncated-body', after: true },
  { cut: 'half-body', after: true },
  { cut: 'no-answer' },
  { goaway: true },
  { delayMs: 500 },
];

let aws: LocalAws;

function troubles(): (() => unknown)[] {
  const onCalls = CALL_FAULTS.flatMap((fault) =>
    ['GetRecords', ...PUTS].map((operation) => () => aws.inject({ ...fault, operation, times: 1 })),
  );
  const onEntries = PUTS.map(
    (operation) => () => aws.inject({ operation, failEntries: (_, index) => index % 3 === 0, times: 3 }),
  );
  return [...onCalls, ...onEntries, () => aws.kinesis.expireIterators(), () => aws.dropConnections()];
}

/** Splits a shard, and the next time joins its children, so that the number of open shards holds. */
function* reshards(): Generator<void> {
  for (;;) {
    const oldest = aws.kinesis.shards(INPUT_STREAM).find(({ open }) => open);
    const [left, right] = aws.kinesis.split(INPUT_STREAM, oldest?.shardId as string);
    yield;
    aws.kinesis.merge(INPUT_STREAM, left, right);
    yield;
  }
}

const api = {
  async start({ shards }: Workload): Promise<ClientConfig> {
    aws = await startLocal({ keepCalls: 0 });
    aws.kinesis.createStream(INPUT_STREAM, { shards });
    aws.kinesis.createStream(OUTPUT, { shards });
    aws.firehose.createDeliveryStream(OUTPUT);
    await aws.dynamodb.createTable(OUTPUT, { partitionKey: { name: 'id', type: 'N' } });
    return aws.config;
  },

  /** Puts the records at an even pace, with a fault every half second. */
  async produce({ records, rowBytes, seconds = 0 }: Workload): Promise<Figures> {
    const ticks = (seconds * 1000) / TICK_MS;
    const [faults, reshard] = [troubles(), reshards()];
    const startedAt = performance.now();
    for (let tick = 0, id = 0; tick < ticks; tick++) {
      const batch = Array.from({ length: records / ticks }, () => {
        const data = JSON.stringify({ id, text: 'x'.repeat(rowBytes) });
        return { data, partitionKey: String(id++) };
      });
      aws.kinesis.put(INPUT_STREAM, batch);
      if (tick % TICKS_PER_FAULT === 0) faults[(tick / TICKS_PER_FAULT) % faults.length]?.();
      if (tick % TICKS_PER_RESHARD === 0) reshard.next();
      await sleep(Math.max(0, startedAt + (tick + 1) * TICK_MS - performance.now()));
    }
    aws.clearFaults();
    return { 'faults set': ticks / TICKS_PER_FAULT, reshards: Math.ceil(ticks / TICKS_PER_RESHARD) };
  },

  async audit({ records }: Workload): Promise<Figures> {
    const idOf = (text: string): number => JSON.parse(text).id;
    const streams = [
      aws.kinesis.records(OUTPUT).map(({ text }) => idOf(text)),
      aws.firehose.records(OUTPUT).map((data) => idOf(data.toString())),
    ];
    const figures = { [LOST]: records / ITEM_EVERY - (await aws.dynamodb.scan(OUTPUT)).length, repeated: 0 };
    for (const ids of streams) {
      const distinct = new Set(ids).size;
      figures[LOST] += records - distinct;
      figures.repeated += ids.length - distinct;
    }
    return figures;
  },
};

export type FaultyServices = typeof api;

serve(api);
