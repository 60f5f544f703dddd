import { type DataType, types } from '@millrace/core';
import { nth } from '../expression.js';
import { MAX_PRECISION } from '../values/decimals.js';
import {
  digitsOf,
  familyOf,
  isFloating,
  isInteger,
  lengthOf,
  partsOf,
  precisionOf,
  withNullable,
} from './families.js';

/**
 * Flink has two rules for FLOAT with DOUBLE, and for TIMESTAMP with TIMESTAMP_LTZ. CASE, IF, UNION, arithmetic
 * and constructors take the `first`; COALESCE and the other functions take the `widest`.
 */
export type Preference = 'first' | 'widest';

/** The type that values of all these types are cast to when they are mixed. Undefined if there is none. */
export function commonType(all: readonly DataType[], preference: Preference = 'first'): DataType | undefined {
  let common = all[0];
  for (const type of all) common &&= merge(common, type, preference);
  return common;
}

function merge(a: DataType, b: DataType, preference: Preference): DataType | undefined {
  if (a === b) return a;
  const merged = a.kind === 'NULL' ? b : b.kind === 'NULL' ? a : mergePresent(a, b, preference);
  return merged && withNullable(merged, a.nullable || b.nullable);
}

function mergePresent(a: DataType, b: DataType, preference: Preference): DataType | undefined {
  const family = familyOf(a);
  if (family !== familyOf(b)) {
    const [timestamp, other] = family === 'timestamp' ? [a, b] : [b, a];
    return preference === 'widest' && familyOf(timestamp) === 'timestamp' && other.kind === 'DATE'
      ? timestamp
      : undefined;
  }
  const precision = Math.max(precisionOf(a), precisionOf(b));
  switch (family) {
    case 'number':
      return mergeNumbers(a, b, preference);
    case 'string':
    case 'bytes':
      if (a.kind === b.kind && lengthOf(a) === lengthOf(b)) return a;
      return (family === 'string' ? types.varchar : types.varbinary)(Math.max(lengthOf(a), lengthOf(b)));
    case 'time':
      return types.time(precision);
    case 'timestamp': {
      const zoned = a.kind === 'TIMESTAMP_LTZ' || (preference === 'widest' && b.kind === 'TIMESTAMP_LTZ');
      return (zoned ? types.timestampLtz : types.timestamp)(precision);
    }
    default:
      return mergeParts(a, b, preference);
  }
}

function mergeNumbers(a: DataType, b: DataType, preference: Preference): DataType {
  if (isFloating(a) || isFloating(b)) {
    const kinds = [a.kind, b.kind];
    if (kinds.includes('DECIMAL') || (preference === 'widest' && kinds.includes('DOUBLE')))
      return types.double;
    return isFloating(a) ? a : b;
  }
  const [x, y] = [digitsOf(a), digitsOf(b)];
  if (isInteger(a) && isInteger(b)) return x.precision >= y.precision ? a : b;
  const whole = Math.max(x.precision - x.scale, y.precision - y.scale);
  const scale = Math.min(Math.max(x.scale, y.scale), MAX_PRECISION - whole);
  return types.decimal(whole + scale, scale);
}

function mergeParts(a: DataType, b: DataType, preference: Preference): DataType | undefined {
  const others = partsOf(b);
  if (partsOf(a).length !== others.length) return undefined;
  const parts = partsOf(a).map((part, index) => merge(part, nth(others, index), preference));
  if (!parts.every((part) => part !== undefined)) return undefined;
  if (a.kind === 'ROW')
    return types.row(a.fields.map(({ name }, index) => ({ name, type: nth(parts, index) })));
  if (a.kind === 'MAP') return types.map(nth(parts, 0), nth(parts, 1));
  return 'element' in a ? { ...a, element: nth(parts, 0) } : a;
}
