import { type DataType, type Long, types, type Value } from '@millrace/core';
import { SqlError } from '../../errors.js';
import { coerce } from '../casts/cast.js';
import { type CallSite, type Expression, nth } from '../expression.js';
import { familyOf, isInteger, isInterval, isTemporal } from '../types/families.js';
import type { Temporal } from '../values/calendar.js';
import { type FunctionDefinition, typesOf } from './define.js';
import { type Implementation, strictCall } from './strict.js';

/** What an implementation receives for each kind of parameter. */
interface ParameterValues {
  string: string;
  bytes: Uint8Array;
  'string or bytes': string | Uint8Array;
  boolean: boolean;
  integer: number;
  bigint: Long;
  number: number;
  timestamp: Temporal;
  temporal: Temporal;
  interval: number;
  array: Value[];
  map: Map<Value, Value>;
  any: Value;
}

type ParameterKind = keyof ParameterValues;

/** A trailing `?` marks an optional parameter, and `...` one that repeats. */
type Parameter = ParameterKind | `${ParameterKind}?` | `${ParameterKind}...`;

type ValuesOf<List extends readonly Parameter[]> = List extends readonly [
  infer First,
  ...infer Rest extends Parameter[],
]
  ? First extends `${infer Kind extends ParameterKind}...`
    ? ParameterValues[Kind][]
    : First extends `${infer Kind extends ParameterKind}?`
      ? [ParameterValues[Kind] | undefined, ...ValuesOf<Rest>]
      : [ParameterValues[First & ParameterKind], ...ValuesOf<Rest>]
  : [];

const ACCEPTS: Partial<Record<ParameterKind, (type: DataType) => boolean>> = {
  'string or bytes': (type) => familyOf(type) === 'string' || familyOf(type) === 'bytes',
  integer: isInteger,
  bigint: isInteger,
  temporal: isTemporal,
  interval: isInterval,
  any: (type) => type.kind !== 'NULL',
};

const MAX_ARGUMENTS = 10_000;

/** A definition that checks its arguments against `parameters` before `bind` sees them. */
export function signature(
  parameters: readonly Parameter[],
  bind: FunctionDefinition['bind'],
): FunctionDefinition {
  const kinds = parameters.map((parameter) => parameter.replace(/[?.]+$/, '') as ParameterKind);
  const least = parameters.filter((parameter) => !parameter.endsWith('?')).length;
  const repeats = parameters.at(-1)?.endsWith('...');
  return {
    takes: [parameters.join(', ')],
    bind(call) {
      if (repeats && call.args.length > MAX_ARGUMENTS) {
        throw new SqlError(`${call.name} takes at most ${MAX_ARGUMENTS} arguments.`, call.at);
      }
      if (call.args.length < least || (call.args.length > kinds.length && !repeats)) return undefined;
      const args: Expression[] = [];
      for (const arg of call.args) {
        const kind = nth(kinds, Math.min(args.length, kinds.length - 1));
        if (!(ACCEPTS[kind]?.(arg.type) ?? familyOf(arg.type) === kind)) return undefined;
        args.push(kind === 'number' || kind === 'integer' ? coerce(arg, types.double, call.at) : arg);
      }
      return bind({ ...call, args });
    },
  };
}

type ResultType = DataType | ((...args: DataType[]) => DataType);

/** A function that is NULL when any argument is, and that does some work once for each place it is used. */
export function prepared<const List extends readonly Parameter[]>(
  parameters: List,
  result: ResultType,
  prepare: (site: CallSite) => (...args: ValuesOf<List>) => Value,
): FunctionDefinition {
  return signature(parameters, (call) => {
    const type = typeof result === 'function' ? result(...typesOf(call.args)) : result;
    return strictCall(call, type, prepare as unknown as (site: CallSite) => Implementation);
  });
}

/** A function that is NULL when any argument is. */
export function simple<const List extends readonly Parameter[]>(
  parameters: List,
  result: ResultType,
  implementation: (...args: ValuesOf<List>) => Value,
): FunctionDefinition {
  return prepared(parameters, result, () => implementation);
}
