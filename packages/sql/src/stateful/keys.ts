import { type Field, type Row, types } from '@millrace/core';
import type { Evaluator } from '../expression/index.js';
import { keyOf } from '../expression/index.js';
import { evaluateAll } from '../operators/calc.js';

/** The key that state is kept under. A single value stands bare, which spares an array for each row. */
export function stateKey(parts: readonly Evaluator[]): Evaluator {
  if (parts.length === 0) return () => 0;
  return parts.length === 1 ? (parts[0] as Evaluator) : (row) => evaluateAll(parts, row);
}

export function keyOfColumns(indexes: readonly number[]): Evaluator {
  return stateKey(indexes.map((index) => (row) => row[index] ?? null));
}

/** Gives values that are `===` for rows that agree in these columns, or in all. */
export function rowIdentity(
  columns: readonly Field[],
  indexes: readonly number[] = [...columns.keys()],
): Evaluator {
  const fields = indexes.map((index) => columns[index] as Field);
  if (fields.length === 0) return () => 0;
  const identity = keyOf(fields.length === 1 ? (fields[0] as Field).type : types.row(fields));
  const key = keyOfColumns(indexes);
  return (row: Row) => identity(key(row));
}
