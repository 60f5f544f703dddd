import {
  type DataType,
  EncodeError,
  type Field,
  type Row,
  type RowType,
  typeName,
  types,
  ValidationError,
  type Value,
} from '@millrace/core';
import { finite, type ItemWriter } from '../item/item-writer.js';
import type { ItemEncoder } from '../write/write.js';
import { scalarText } from './scalar-text.js';

/** Writes a value of one type. It is never given NULL. */
type ValueEncoder = (writer: ItemWriter, value: never) => void;

function writeNullable(writer: ItemWriter, encode: ValueEncoder, value: Value): void {
  if (value === null) writer.null();
  else encode(writer, value as never);
}

/** `column` is unset at the top level, where each field is a column. */
function compileFields(fields: readonly Field[], ignoreNulls: boolean, column?: string): ItemEncoder<Row> {
  const names = fields.map(({ name }) => name);
  const encoders = fields.map(({ name, type }) => compile(type, column ?? name));
  return (writer, row) => {
    for (let index = 0; index < names.length; index++) {
      const value = row[index] as Value;
      if (value === null && ignoreNulls) continue;
      writer.name(names[index] as string);
      writeNullable(writer, encoders[index] as ValueEncoder, value);
    }
  };
}

function compileMap(keyType: DataType, valueType: DataType, column: string): ValueEncoder {
  const nameOf = scalarText(keyType);
  if (!nameOf) {
    throw new ValidationError(
      'UNSUPPORTED_TYPE',
      `Column '${column}' has map keys of type ${typeName(keyType)}. DynamoDB needs keys that can be written as text.`,
    );
  }
  const encode = compile(valueType, column);
  return (writer, map: Map<Value, Value>) => {
    writer.beginMap();
    for (const [key, value] of map) {
      if (key === null) throw new EncodeError('a key of a map is NULL');
      writer.name(nameOf(key as never));
      writeNullable(writer, encode, value);
    }
    writer.endMap();
  };
}

function compile(type: DataType, column: string): ValueEncoder {
  const text = scalarText(type) as (value: unknown) => string;
  switch (type.kind) {
    case 'CHAR':
    case 'VARCHAR':
      return (writer, value: string) => writer.string(value);
    case 'BOOLEAN':
      return (writer, value: boolean) => writer.boolean(value);
    case 'BINARY':
    case 'VARBINARY':
      return (writer, value: Uint8Array) => writer.binary(value);
    case 'TINYINT':
    case 'SMALLINT':
    case 'INT':
    case 'BIGINT':
    case 'INTERVAL_YEAR_MONTH':
    case 'INTERVAL_DAY_TIME':
      return (writer, value: number | bigint) => writer.integer(value);
    case 'FLOAT':
    case 'DOUBLE':
      return (writer, value: number) => writer.number(text(finite(value)));
    case 'DECIMAL':
      return (writer, value: bigint) => writer.number(text(value));
    case 'DATE':
    case 'TIME':
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return (writer, value: number | bigint) => writer.string(text(value));
    case 'NULL':
      return (writer) => writer.null();
    case 'ARRAY': {
      const encode = compile(type.element, column);
      return (writer, elements: Value[]) => {
        writer.beginList();
        for (const element of elements) writeNullable(writer, encode, element);
        writer.endList();
      };
    }
    case 'MAP':
      return compileMap(type.key, type.value, column);
    case 'MULTISET':
      return compileMap(type.element, types.int, column);
    case 'ROW': {
      const encode = compileFields(type.fields, false, column);
      return (writer, row: Row) => {
        writer.beginMap();
        encode(writer, row);
        writer.endMap();
      };
    }
  }
}

/** Compiles a table's columns into the function that writes a row as an item. */
export function compileRowEncoder({ fields }: RowType, ignoreNulls: boolean): ItemEncoder<Row> {
  return compileFields(fields, ignoreNulls);
}
