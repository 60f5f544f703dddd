import type { Decoder, FormatFactory } from '@millrace/core';
import {
  BatchBuilder,
  defaultLogger,
  Metrics,
  Payloads,
  parseOptions,
  type Row,
  types,
} from '@millrace/core';
import { csvFormatFactory, jsonFormatFactory } from '@millrace/formats/table';
import type { Run } from '../../harness/scenario.js';
import { Tally } from '../../tally.js';
import { batchOfTexts } from './batch.js';

const rowType = types.row({
  user_id: types.bigint,
  item_id: types.bigint,
  category_id: types.bigint,
  behavior: types.string,
  ts: types.timestamp(3),
});

/** From bytes to the rows that a SQL job works on. */
export const decode: Run = async (task) => {
  const factory: FormatFactory = task.format === 'json' ? jsonFormatFactory : csvFormatFactory;
  const options = parseOptions(factory.options, {});
  const context = { rowType, options, metrics: new Metrics(), logger: defaultLogger };
  const decoder = factory.createDecoder?.(context) as Decoder<Row>;
  const payloads = Payloads.of(batchOfTexts(task));
  const digest = new Tally();
  while (digest.count < task.records) {
    const batch = new BatchBuilder<Row>();
    for (let index = 0; index < payloads.count; index++) decoder.decode(payloads, index, batch);
    for (const row of batch.records)
      digest.glanceAt(Number(row[0]), Number(row[1]), Number(row[2]), row[3] as string);
    task.advance(payloads.count);
  }
  return { digest };
};
