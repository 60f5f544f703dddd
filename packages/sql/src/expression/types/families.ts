import { type DataType, MAX_LENGTH, typeName } from '@millrace/core';

export const NULL_TYPE: DataType = { kind: 'NULL', nullable: true };
export const YEAR_MONTH_INTERVAL: DataType = { kind: 'INTERVAL_YEAR_MONTH', nullable: true };
export const DAY_TIME_INTERVAL: DataType = { kind: 'INTERVAL_DAY_TIME', nullable: true };

export type IntegerKind = 'TINYINT' | 'SMALLINT' | 'INT' | 'BIGINT';

/** The decimal digits of each integer type's largest value. */
const INTEGER_DIGITS: Record<IntegerKind, number> = { TINYINT: 3, SMALLINT: 5, INT: 10, BIGINT: 19 };

const FAMILIES = {
  BOOLEAN: 'boolean',
  TINYINT: 'number',
  SMALLINT: 'number',
  INT: 'number',
  BIGINT: 'number',
  FLOAT: 'number',
  DOUBLE: 'number',
  DECIMAL: 'number',
  CHAR: 'string',
  VARCHAR: 'string',
  BINARY: 'bytes',
  VARBINARY: 'bytes',
  DATE: 'date',
  TIME: 'time',
  TIMESTAMP: 'timestamp',
  TIMESTAMP_LTZ: 'timestamp',
  INTERVAL_YEAR_MONTH: 'months',
  INTERVAL_DAY_TIME: 'millis',
  ARRAY: 'array',
  MAP: 'map',
  MULTISET: 'multiset',
  ROW: 'row',
  NULL: 'null',
} as const satisfies Record<DataType['kind'], string>;

/** Types of one family can be compared and mixed. */
export type Family = (typeof FAMILIES)[DataType['kind']];

export function familyOf(type: DataType): Family {
  return FAMILIES[type.kind];
}

export function isInteger(type: DataType): type is DataType & { kind: IntegerKind } {
  return type.kind in INTEGER_DIGITS;
}

export function isFloating(type: DataType): boolean {
  return type.kind === 'FLOAT' || type.kind === 'DOUBLE';
}

export function isInterval(type: DataType): boolean {
  return type.kind === 'INTERVAL_YEAR_MONTH' || type.kind === 'INTERVAL_DAY_TIME';
}

/** A date, a time or a timestamp. */
export function isTemporal(type: DataType): boolean {
  return type.kind === 'DATE' || type.kind === 'TIME' || familyOf(type) === 'timestamp';
}

/** The digits of an integer or DECIMAL type. */
export interface Digits {
  readonly precision: number;
  readonly scale: number;
}

export function digitsOf(type: DataType): Digits {
  return type.kind === 'DECIMAL' ? type : { precision: INTEGER_DIGITS[type.kind as IntegerKind], scale: 0 };
}

export function lengthOf(type: DataType): number {
  return 'length' in type ? type.length : MAX_LENGTH;
}

/** The digits after the second of a temporal type. */
export function precisionOf(type: DataType): number {
  return 'precision' in type ? type.precision : 0;
}

/** The types inside a collection or row, in order. */
export function partsOf(type: DataType): DataType[] {
  if (type.kind === 'ROW') return type.fields.map((field) => field.type);
  if (type.kind === 'MAP') return [type.key, type.value];
  return 'element' in type ? [type.element] : [];
}

export function withNullable<T extends DataType>(type: T, nullable: boolean): T {
  return type.nullable === nullable ? type : { ...type, nullable };
}

/** A TIME holds milliseconds, so in a query it has at most three digits, whatever was declared. */
export function inQuery(type: DataType): DataType {
  return type.kind === 'TIME' && type.precision > 3 ? { ...type, precision: 3 } : type;
}

/** The type's name without its own NOT NULL. */
export function plainName(type: DataType): string {
  return typeName(withNullable(type, true));
}
