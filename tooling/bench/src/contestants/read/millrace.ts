import type { Deserializer } from '@millrace/core';
import { KinesisSource } from '@millrace/kinesis-source';
import type { Run } from '../../harness/scenario.js';
import type { Row } from '../../rows.js';
import { Tally } from '../../tally.js';
import { INPUT_STREAM, streamArn } from '../../workload.js';
import { rowFormat } from '../row-format.js';

function readWith(deserialize: Deserializer<unknown>): Run {
  return async ({ config, advance }) => {
    const source = new KinesisSource({
      ...config,
      streamArn: streamArn(INPUT_STREAM),
      startAt: 'TRIM_HORIZON',
      deserialize,
    });
    const digest = new Tally();
    for await (const batch of source.read({ untilCaughtUp: true })) {
      for (const row of batch.records) digest.glance(row as Row);
      advance(batch.records.length);
    }
    return { digest };
  };
}

export const withFormat = readWith(rowFormat);
export const withJsonParse = readWith((data) => JSON.parse(data.toString()));
