import type { DataType } from '@millrace/core';
import { SqlError } from '../../errors.js';
import { type CallSite, type Evaluator, type Expression, nth } from '../expression.js';
import {
  digitsOf,
  familyOf,
  inQuery,
  isInteger,
  partsOf,
  plainName,
  withNullable,
} from '../types/families.js';
import { UTC_SESSION } from '../values/calendar.js';
import { type Converter, canCast, converter, unchanged } from './convert.js';

/** CAST, or TRY_CAST when `orNull` is set. */
export function explicitCast(operand: Expression, to: DataType, at: number, orNull: boolean): Expression {
  const from = operand.type;
  if (!canCast(from, to)) {
    throw new SqlError(`${plainName(from)} cannot be cast to ${plainName(to)}.${castHint(from, to)}`, at);
  }
  const name = orNull ? 'TRY_CAST' : 'CAST';
  return {
    kind: 'call',
    name,
    args: [operand],
    at,
    type: withNullable(inQuery(to), orNull || from.nullable),
    format: ([text]) => `${name}(${text} AS ${plainName(to)})`,
    compile: (site) => compileCast(from, orNull, site),
  };
}

function castHint(from: DataType, to: DataType): string {
  const direction = `${familyOf(from)} to ${familyOf(to)}`;
  if (direction === 'number to timestamp')
    return ' Use TO_TIMESTAMP_LTZ(number, 0) for seconds, or 3 for milliseconds.';
  return direction === 'timestamp to number'
    ? ' Use UNIX_TIMESTAMP(CAST(… AS STRING)) or EXTRACT(EPOCH FROM …).'
    : '';
}

function compileCast(from: DataType, orNull: boolean, site: CallSite): Evaluator {
  const { operands, type, fail } = site;
  const { evaluate } = nth(operands, 0);
  const convert = converter(from, type, site) as Converter;
  if (convert === unchanged) return evaluate;
  return (row) => {
    const value = evaluate(row);
    const result = value === null ? null : convert(value);
    if (result !== undefined) return result;
    return orNull
      ? null
      : fail(
          `A ${plainName(from)} value is not a valid ${plainName(type)}. TRY_CAST gives NULL for such values.`,
        );
  };
}

/** Casts to a type, keeping the expression's own nullability. */
export function castTo(expression: Expression, type: DataType, at: number): Expression {
  return plainName(expression.type) === plainName(type)
    ? expression
    : explicitCast(expression, type, at, false);
}

/** Casts only if the values must change, for an operand whose own type no longer matters. */
export function coerce(expression: Expression, type: DataType, at: number): Expression {
  return converter(expression.type, type, UTC_SESSION) === unchanged
    ? expression
    : explicitCast(expression, type, at, false);
}

/** The cast that INSERT and function calls make unasked. Undefined where Flink wants it written out. */
export function assignTo(expression: Expression, type: DataType, at: number): Expression | undefined {
  return isAssignable(expression.type, type) ? castTo(expression, type, at) : undefined;
}

export function isAssignable(from: DataType, to: DataType): boolean {
  if (from.kind === 'NULL') return true;
  if (isInteger(to)) return isInteger(from) && digitsOf(from).precision <= digitsOf(to).precision;
  switch (to.kind) {
    case 'CHAR':
    case 'BINARY':
      return from.kind === to.kind;
    case 'FLOAT':
      return familyOf(from) === 'number' && from.kind !== 'DOUBLE';
    case 'DATE':
    case 'TIME':
      return from.kind === to.kind || from.kind === 'TIMESTAMP';
    default: {
      const [sources, targets] = [partsOf(from), partsOf(to)];
      if (familyOf(from) !== familyOf(to) || sources.length !== targets.length) return false;
      return sources.every((source, index) => isAssignable(source, nth(targets, index)));
    }
  }
}
