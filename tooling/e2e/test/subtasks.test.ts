import { startLocal } from '@millrace/local';
import { until } from '@millrace-tooling/emulators';
import { expect, it, onTestFinished } from 'vitest';
import { scratch, startMillrace } from './support/command.js';
import { kinesis, table } from './support/tables.js';

const KEYS = Array.from({ length: 40 }, (_, index) => `key${index}`);

const COLUMNS = 'k STRING, n INT';
const QUICK = {
  'source.shard.discovery.interval': '200 ms',
  'source.reader.empty-records-fetch-interval': '200 ms',
};
const ORDERED = { 'sink.ordered': 'true', 'sink.flush-buffer.timeout': '20' };

const SCRIPT = `
  SET 'execution.checkpointing.interval' = '500 ms';
  SET 'execution.checkpointing.min-pause' = '0 ms';
  ${table('events', COLUMNS, kinesis('events', QUICK))}
  ${table('copies', COLUMNS, kinesis('copies', ORDERED), 'PARTITIONED BY (k)')}
  INSERT INTO copies SELECT k, n FROM events;`;

it('three subtasks, a kill, a reshard and then two subtasks lose nothing and keep each key in order', {
  timeout: 180_000,
}, async () => {
  const aws = await startLocal();
  onTestFinished(() => aws.close());
  aws.kinesis.createStream('events', { shards: 3 });
  aws.kinesis.createStream('copies', { shards: 2 });
  const cwd = scratch({ 'job.sql': SCRIPT });

  let rounds = 0;
  const produce = () => {
    for (const last = rounds + 3; rounds < last; rounds++) {
      aws.kinesis.put(
        'events',
        KEYS.map((k) => ({ data: JSON.stringify({ k, n: rounds }), partitionKey: k })),
      );
    }
  };
  /** Each key's numbers, in the order in which each first arrived. A kill may repeat some later. */
  const firstArrivals = () => {
    const byKey = Object.fromEntries(KEYS.map((k) => [k, []]));
    for (const { k, n } of aws.kinesis.records('copies').map(({ text }) => JSON.parse(text))) {
      if (!byKey[k].includes(n)) byKey[k].push(n);
    }
    return byKey;
  };
  const keysUpToDate = () => Object.values(firstArrivals()).filter(({ length }) => length === rounds).length;
  const subtask = (index, count, ...flags) => {
    const args = ['run', 'job.sql', '--checkpoint-dir', 'state', '--subtask', `${index}/${count}`, ...flags];
    return startMillrace(args, { cwd, env: aws.env });
  };

  produce();
  const three = [0, 1, 2].map((index) => subtask(index, 3));
  await until(() => keysUpToDate() === KEYS.length);

  three[1].child.kill('SIGKILL');
  await three[1].done;
  produce();
  // Half of the killed subtask's keys move to a shard of subtask 0, while their earlier records are unread.
  const [first, second] = aws.kinesis.shards('events').map(({ shardId }) => shardId);
  const [lower, upper] = aws.kinesis.split('events', second);
  const merged = aws.kinesis.merge('events', first, lower);
  produce();
  const listings = aws.count('ListShards');
  await until(() => keysUpToDate() > 0 && aws.count('ListShards') > listings + 12);
  expect(keysUpToDate()).toBeLessThan(KEYS.length);
  three[1] = subtask(1, 3);
  await until(() => keysUpToDate() === KEYS.length);

  for (const { child } of three) child.kill('SIGTERM');
  for (const { done } of three) expect(await done).toMatchObject({ code: 0 });
  const [delivered, roundsOfThree] = [aws.kinesis.count('copies'), rounds];

  produce();
  aws.kinesis.merge('events', merged, upper);
  produce();
  const two = [0, 1].map((index) => subtask(index, 2, '--until-caught-up'));
  for (const { done } of two) expect(await done).toMatchObject({ code: 0 });

  const inOrder = [...Array(rounds).keys()];
  expect(firstArrivals()).toEqual(Object.fromEntries(KEYS.map((k) => [k, inOrder])));
  expect(aws.kinesis.count('copies') - delivered).toBe((rounds - roundsOfThree) * KEYS.length);
});
