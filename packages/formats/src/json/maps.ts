import { type DataType, typeName, types } from '@millrace/core';
import { isString, unsupportedSchema } from '../schema.js';

export type MapLike = DataType & { kind: 'MAP' | 'MULTISET' | 'ARRAY' };

/** A multiset is written as a map from each element to its count. */
export function entryTypes(type: MapLike): { key: DataType; value: DataType } {
  return type.kind === 'MAP' ? type : { key: type.element, value: types.notNull(types.int) };
}

/** The type of a map's values. Refuses keys that cannot be those of a JSON object. */
export function mapValueType(type: MapLike, format: string): DataType {
  const { key, value } = entryTypes(type);
  if (isString(key)) return value;
  throw unsupportedSchema(`The ${format} format needs strings as the keys of ${typeName(type)}.`);
}
