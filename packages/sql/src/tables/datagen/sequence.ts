import { type DataType, typeName, types, type Value } from '@millrace/core';
import { powerOfTen, toLong } from '@millrace/core/values';
import { badFieldOption, type FieldOptions } from './field-options.js';
import { exactOption, fullRange } from './numbers.js';

export interface Sequence {
  readonly length: number;
  at(index: number): Value;
}

function converter(type: DataType): ((value: bigint) => Value) | undefined {
  switch (type.kind) {
    case 'TINYINT':
    case 'SMALLINT':
    case 'INT':
    case 'BIGINT':
      return toLong;
    case 'FLOAT':
      return (value) => Math.fround(Number(value));
    case 'DOUBLE':
      return Number;
    case 'DECIMAL':
      return (value) => value * powerOfTen(type.scale);
    case 'CHAR':
    case 'VARCHAR':
      return String;
    case 'BINARY':
    case 'VARBINARY':
      return (value) => new Uint8Array(BigInt64Array.of(value).buffer).reverse();
    default:
      return undefined;
  }
}

/** The whole numbers from a column's `start` to its `end`, as values of its type. */
export function sequenceOf(type: DataType, path: string, options: FieldOptions): Sequence {
  const convert = converter(type);
  if (!convert) throw badFieldOption(path, 'kind', `cannot be sequence for ${typeName(type)}`);
  const bound = (name: string): bigint => {
    const value = exactOption(options, path, name, type.kind.endsWith('INT') ? type : types.bigint);
    if (value === undefined) throw badFieldOption(path, name, 'is required for a sequence');
    if (
      type.kind !== 'DECIMAL' ||
      (value < 0n ? -value : value) * powerOfTen(type.scale) <= fullRange(type).max
    )
      return value;
    throw badFieldOption(path, name, `does not fit ${typeName(type)}`);
  };
  const [start, end] = [bound('start'), bound('end')];
  if (start > end) throw badFieldOption(path, 'start', 'is greater than the end');
  return { length: Number(end - start + 1n), at: (index) => convert(start + BigInt(index)) };
}
