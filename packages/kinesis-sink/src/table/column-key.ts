import {
  type DataType,
  type Row,
  type SinkTableContext,
  typeName,
  ValidationError,
  writeInteger,
} from '@millrace/core';
import { formatDouble, formatFloat } from '@millrace/core/values';
import type { PartitionKeyGenerator } from '../options.js';
import { DirectKey, MAX_KEY_LENGTH } from '../records/entry-maker.js';

type Partitioning = Pick<SinkTableContext, 'name' | 'rowType' | 'partitionedBy' | 'staticPartition'>;
type KeyPart = (row: Row) => string;

const KEY_KINDS = ['CHAR', 'VARCHAR', 'BOOLEAN', 'TINYINT', 'SMALLINT', 'INT', 'BIGINT', 'FLOAT', 'DOUBLE'];

function check({ name, rowType, partitionedBy, staticPartition }: Partitioning): void {
  const refuse = (problem: string, columns: readonly string[]): void => {
    if (columns.length === 0) return;
    throw new ValidationError('INVALID_PARTITIONING', `Table '${name}' ${problem}: ${columns.join(', ')}.`);
  };
  const { fields } = rowType;
  refuse(
    'is partitioned by the same column twice',
    partitionedBy.filter((column, index) => partitionedBy.indexOf(column) !== index),
  );
  refuse(
    'is partitioned by what is not a physical column',
    partitionedBy.filter((column) => !fields.some((field) => field.name === column)),
  );
  refuse(
    `can be partitioned only by ${KEY_KINDS.join(', ')} columns, and not by`,
    fields
      .filter((field) => partitionedBy.includes(field.name) && !KEY_KINDS.includes(field.type.kind))
      .map((field) => `${field.name} (${typeName(field.type)})`),
  );
  refuse(
    'is given a static partition on what is not a partition column',
    Object.keys(staticPartition).filter((column) => !partitionedBy.includes(column)),
  );
}

function columnPart(index: number, { kind }: DataType): KeyPart {
  if (kind !== 'FLOAT' && kind !== 'DOUBLE') return (row) => String(row[index]);
  const format = kind === 'FLOAT' ? formatFloat : formatDouble;
  return (row) => (row[index] === null ? 'null' : format(row[index] as number));
}

/** Cuts a key to the limit, but not between the halves of a surrogate pair. */
function cut(key: string): string {
  if (key.length <= MAX_KEY_LENGTH) return key;
  const splitsPair = (key.codePointAt(MAX_KEY_LENGTH - 1) as number) > 0xffff;
  return key.slice(0, splitsPair ? MAX_KEY_LENGTH - 1 : MAX_KEY_LENGTH);
}

/** The partition key of `PARTITIONED BY`: the columns' values as Java prints them, joined. */
export function columnKey(table: Partitioning, delimiter: string): PartitionKeyGenerator<Row> {
  check(table);
  const { rowType, partitionedBy, staticPartition } = table;
  const [first, ...others] = partitionedBy.map((column): KeyPart => {
    if (Object.hasOwn(staticPartition, column)) return () => staticPartition[column] as string;
    const index = rowType.fields.findIndex((field) => field.name === column);
    return columnPart(index, rowType.fields[index]?.type as DataType);
  }) as [KeyPart, ...KeyPart[]];

  const only =
    others.length === 0 && Object.keys(staticPartition).length === 0 ? partitionedBy[0] : undefined;
  const index = rowType.fields.findIndex(({ name, type }) => name === only && type.kind.endsWith('INT'));
  if (index >= 0) {
    return new DirectKey(first, (out, row) =>
      row[index] === null ? out.text('null') : writeInteger(out, row[index] as number | bigint),
    );
  }
  return (row) => {
    let key = first(row);
    for (const part of others) {
      if (key.length + delimiter.length >= MAX_KEY_LENGTH) break;
      key += delimiter + part(row);
    }
    return cut(key);
  };
}
