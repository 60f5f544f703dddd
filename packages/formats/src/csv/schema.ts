import { type DataType, type RowType, typeName } from '@millrace/core';
import { unsupportedSchema } from '../schema.js';

function isSimple({ kind }: DataType): boolean {
  return !/^(ROW|ARRAY|MAP|MULTISET|NULL|INTERVAL)/.test(kind);
}

function fits(type: DataType): boolean {
  if (type.kind === 'ROW') return type.fields.every((field) => isSimple(field.type));
  return isSimple(type.kind === 'ARRAY' ? type.element : type);
}

export function checkCsvSchema({ fields }: RowType): void {
  const misfit = fields.find(({ type }) => !fits(type));
  if (!misfit) return;
  throw unsupportedSchema(
    `The csv format cannot hold column '${misfit.name}', which is ${typeName(misfit.type)}. It takes simple types, and an ARRAY or ROW of simple types.`,
  );
}
