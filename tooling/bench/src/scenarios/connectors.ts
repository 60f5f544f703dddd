import { compareCpu } from '../harness/findings.js';
import type { Scenario } from '../harness/scenario.js';
import { bothRowSizes } from './cases.js';

// `millrace` works in batches with the json format. `millrace-simple` is the first thing a user would
// write: JSON.parse or JSON.stringify, and one awaited write a record.

export const kinesisRead: Scenario = {
  name: 'kinesis-read',
  title: 'Read 16 shards and decode each row',
  delivery: 'read',
  contestants: [
    { name: 'millrace', role: 'subject', run: 'read/millrace#withFormat' },
    { name: 'millrace-simple', role: 'variant', run: 'read/millrace#withJsonParse' },
    { name: 'sdk', role: 'peer', run: 'read/sdk#read' },
    { name: 'lifion-kinesis', role: 'peer', run: 'read/lifion#read' },
    { name: 'floor', role: 'floor', run: 'floor/runs#read' },
  ],
  cases: (quick) => bothRowSizes(1_600_000, quick),
  findings: (results) => compareCpu(results, () => 2.5),
};

export const kinesisWrite: Scenario = {
  name: 'kinesis-write',
  title: 'Encode rows and put them to 16 shards, by key',
  delivery: 'written',
  contestants: [
    { name: 'millrace', role: 'subject', run: 'write/millrace-kinesis#batched' },
    { name: 'millrace-simple', role: 'variant', run: 'write/millrace-kinesis#simple' },
    { name: 'sdk', role: 'peer', run: 'write/sdk-kinesis#write' },
    { name: 'floor', role: 'floor', run: 'floor/runs#kinesisWrite' },
  ],
  cases: (quick) => bothRowSizes(1_000_000, quick),
  findings: (results) => compareCpu(results, () => 2.5),
};

export const kinesisAggregate: Scenario = {
  name: 'kinesis-aggregate',
  title: 'The same, in KPL aggregates',
  delivery: 'written',
  contestants: [
    { name: 'millrace', role: 'subject', run: 'write/millrace-kinesis#aggregated' },
    { name: 'aws-kinesis-agg', role: 'peer', run: 'write/aws-kinesis-agg#write' },
    { name: 'floor', role: 'floor', run: 'floor/runs#kinesisAggregate' },
  ],
  cases: (quick) => bothRowSizes(1_000_000, quick),
  findings: (results) => compareCpu(results, () => 4),
};

export const firehoseWrite: Scenario = {
  name: 'firehose-write',
  title: 'Encode rows and put them to a delivery stream',
  delivery: 'written',
  contestants: [
    { name: 'millrace', role: 'subject', run: 'write/millrace-firehose#batched' },
    { name: 'millrace-simple', role: 'variant', run: 'write/millrace-firehose#simple' },
    { name: 'sdk', role: 'peer', run: 'write/sdk-firehose#write' },
    { name: 'floor', role: 'floor', run: 'floor/runs#firehoseWrite' },
  ],
  cases: (quick) => bothRowSizes(1_000_000, quick),
  findings: (results) => compareCpu(results, () => 2.5),
};

export const dynamoDbWrite: Scenario = {
  name: 'dynamodb-write',
  title: 'Put rows as items, 25 a call',
  delivery: 'written',
  contestants: [
    { name: 'millrace', role: 'subject', run: 'write/millrace-dynamodb#batched' },
    { name: 'millrace-simple', role: 'variant', run: 'write/millrace-dynamodb#simple' },
    { name: 'sdk', role: 'peer', run: 'write/sdk-dynamodb#write' },
    { name: 'floor', role: 'floor', run: 'floor/runs#dynamoDbWrite' },
  ],
  cases: (quick) => bothRowSizes(320_000, quick),
  findings: (results) => compareCpu(results, () => 2),
};
