import type { Scenario } from '../harness/scenario.js';
import { capacity } from './capacity.js';
import { dynamoDbWrite, firehoseWrite, kinesisAggregate, kinesisRead, kinesisWrite } from './connectors.js';
import { decode } from './decode.js';
import { lambda } from './lambda.js';
import { manyShards } from './many-shards.js';
import { sqlJob } from './sql-job.js';
import { state } from './state.js';

export const scenarios: readonly Scenario[] = [
  kinesisRead,
  kinesisWrite,
  kinesisAggregate,
  firehoseWrite,
  dynamoDbWrite,
  sqlJob,
  capacity,
  manyShards,
  decode,
  state,
  lambda,
];
