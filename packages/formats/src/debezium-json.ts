import { type BatchBuilder, OptionError, option, type Row, type RowType, types } from '@millrace/core';
import { readingOf, sharedJsonOptions, writingOf } from './json/options.js';
import { JsonRecords } from './json/records.js';
import { rowWriter } from './json/write.js';
import { Fault } from './text/fault.js';
import { textFormat } from './text/text-format.js';

const FORMAT = 'debezium-json';

export const debeziumJsonOptions = {
  schemaInclude: option.boolean({
    key: `${FORMAT}.schema-include`,
    default: false,
    text: 'Each event is wrapped as `{"schema": …, "payload": …}`, as Kafka Connect writes it with schemas on. For reading only.',
  }),
  ...sharedJsonOptions(FORMAT),
};

type ChangeEvent = [before: Row | null, after: Row | null, op: string | null];

function eventType(rowType: RowType): RowType {
  const image = { ...rowType, nullable: true };
  return types.row({ before: image, after: image, op: types.string });
}

function noEvent(wrapped: boolean): Fault {
  const [lacking, advice] = wrapped ? ["'payload' with an 'op'", 'are not'] : ["'op'", 'are'];
  return new Fault(
    'value',
    `the event has no ${lacking}. If events ${advice} wrapped with a schema, set '${FORMAT}.schema-include' = '${!wrapped}'.`,
  );
}

function emitEvent(event: Row | null, wrapped: boolean, out: BatchBuilder<Row>): void {
  const [before, after, op] = (event ?? [null, null, null]) as ChangeEvent;
  if (op === null) throw noEvent(wrapped);
  const inserts = op === 'c' || op === 'r';
  if (!inserts && op !== 'u' && op !== 'd') throw new Fault('value', "the event's 'op' is not c, r, u or d.");
  if (!inserts && !before) {
    throw new Fault(
      'value',
      "an update or delete has no 'before'. In PostgreSQL, set the table's REPLICA IDENTITY to FULL.",
    );
  }
  if (op !== 'd' && !after) throw new Fault('value', "an insert or update has no 'after'.");
  if (!inserts) out.push(before as Row, op === 'u' ? '-U' : '-D');
  if (op !== 'd') out.push(after as Row, op === 'u' ? '+U' : '+I');
}

/** The `debezium-json` format: Debezium's change events, as a changelog. */
export const debeziumJsonFormatFactory = textFormat({
  identifier: FORMAT,
  options: debeziumJsonOptions,
  changelog: 'retract',
  parser({ rowType, options }, report) {
    const wrapped = options.schemaInclude;
    const type = wrapped ? types.row({ payload: eventType(rowType) }) : eventType(rowType);
    const emit = (row: Row, out: BatchBuilder<Row>): void =>
      emitEvent(wrapped ? (row[0] as Row | null) : row, wrapped, out);
    return new JsonRecords(type, { ...readingOf(options, report), tree: true }, { emit });
  },
  encoder({ rowType, options }) {
    if (options.schemaInclude) {
      const { key } = debeziumJsonOptions.schemaInclude;
      throw new OptionError(key, `Option '${key}' is for reading only. Events are written with no schema.`);
    }
    const write = rowWriter(eventType(rowType), writingOf(options, FORMAT));
    return {
      encode: (row, out, kind) =>
        write(out, kind === '-U' || kind === '-D' ? [row, null, 'd'] : [null, row, 'c']),
    };
  },
});
