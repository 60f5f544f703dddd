import { loadCallable } from '@millrace/async-sink-base';
import {
  checkClassName,
  OptionError,
  type OptionValues,
  option,
  type Row,
  type SinkTableContext,
  type Subtask,
} from '@millrace/core';
import type { PartitionKeyGenerator } from '../options.js';
import { columnKey } from './column-key.js';

export const partitionOptions = {
  partitioner: option.string({
    key: 'sink.partitioner',
    text: 'Where keys come from without PARTITIONED BY: `random` (when unset), `fixed` (the index of the subtask), or your own partitioner as a registered name or `module#export`.',
  }),
  fieldDelimiter: option.string({
    key: 'sink.partitioner-field-delimiter',
    default: '|',
    text: 'Goes between the values of the PARTITIONED BY columns. It may be empty.',
  }),
};

export interface PartitionerContext {
  /** The names of the row's values, by position. */
  readonly columns: readonly string[];
  readonly subtask: Subtask;
}

/** What `sink.partitioner` may name: this function, or a class or object that has it as `apply`. */
export type RowPartitioner = (row: Row, context: PartitionerContext) => string;

type KeyOf = PartitionKeyGenerator<Row>;

/** Checks a table's partitioning. The result gives a subtask its key function, or nothing for random keys. */
export function planPartitioner(
  table: SinkTableContext,
  {
    partitioner,
    fieldDelimiter,
    ordered,
  }: OptionValues<typeof partitionOptions> & { readonly ordered: boolean },
): (subtask: Subtask) => KeyOf | undefined | Promise<KeyOf> {
  const { key } = partitionOptions.partitioner;
  if (table.partitionedBy.length > 0) {
    if (partitioner !== undefined) {
      throw new OptionError(key, `Option '${key}' cannot be set on a table that has PARTITIONED BY.`);
    }
    const keyOf = columnKey(table, fieldDelimiter);
    return () => keyOf;
  }
  if (partitionOptions.fieldDelimiter.key in table.rawOptions) {
    table.logger.warn(
      `Option '${partitionOptions.fieldDelimiter.key}' is ignored: the table has no PARTITIONED BY.`,
    );
  }

  if (partitioner === undefined || partitioner === 'random') {
    if (!ordered) return () => undefined;
    throw new OptionError(
      'sink.ordered',
      `Option 'sink.ordered' needs PARTITIONED BY or '${key}': random keys have no order.`,
    );
  }
  if (partitioner === 'fixed')
    return ({ index }) =>
      () =>
        String(index);

  checkClassName(key, partitioner, ['random', 'fixed']);
  return async (subtask) => {
    const custom = (await loadCallable(key, partitioner, 'apply')) as
      | RowPartitioner
      | { apply: RowPartitioner };
    const context = { columns: table.rowType.fields.map(({ name }) => name), subtask };
    return typeof custom === 'function' ? (row) => custom(row, context) : (row) => custom.apply(row, context);
  };
}
