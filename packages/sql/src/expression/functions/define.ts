import { type DataType, type Long, messageOf, types, type Value } from '@millrace/core';
import { SqlError } from '../../errors.js';
import { coerce } from '../casts/cast.js';
import {
  type CallExpression,
  type CallSite,
  type Evaluator,
  type Expression,
  nth,
  type Operand,
} from '../expression.js';
import { familyOf, isInteger, isInterval, isTemporal, plainName, withNullable } from '../types/families.js';
import type { Temporal } from '../values/calendar.js';

/** A function or operator with its arguments bound, before its own type is known. */
export interface Call {
  readonly name: string;
  readonly args: readonly Expression[];
  readonly at: number;
}

export interface FunctionDefinition {
  /** The argument lists that fit, in words, for error messages. */
  readonly takes: readonly string[];
  /** Undefined when the arguments do not fit. */
  readonly bind: (call: Call) => Expression | undefined;
}

export type FunctionTable = Readonly<Record<string, FunctionDefinition>>;

/** A result type that is NOT NULL here becomes nullable when an argument is. */
export const STRING = types.notNull(types.string);
export const BYTES = types.notNull(types.bytes);
export const BOOLEAN = types.notNull(types.boolean);
export const INT = types.notNull(types.int);
export const BIGINT = types.notNull(types.bigint);
export const DOUBLE = types.notNull(types.double);

export function applyFunction(definition: FunctionDefinition, call: Call): Expression {
  const bound = definition.bind(call);
  if (bound) return bound;
  const given = call.args.slice(0, 8).map(({ type }) => plainName(type));
  const name = /^\w/.test(call.name) ? call.name : `The operator ${call.name}`;
  const takes = definition.takes.map((list) => `(${list})`).join(' or ');
  const hint = given.includes('NULL') ? ' Give NULL a type, as in CAST(NULL AS INT).' : '';
  throw new SqlError(
    `${name} cannot be applied to (${given.join(', ')}). It takes ${takes}.${hint}`,
    call.at,
  );
}

/** The first definition that fits is used. */
export function overloads(...definitions: FunctionDefinition[]): FunctionDefinition {
  return {
    takes: [...new Set(definitions.flatMap(({ takes }) => takes))],
    bind: (call) =>
      definitions.reduce<Expression | undefined>((bound, { bind }) => bound ?? bind(call), undefined),
  };
}

/** The same definition, with more said about the calls that it makes. */
export function amended(
  definition: FunctionDefinition,
  details: (call: CallExpression) => Partial<CallExpression>,
): FunctionDefinition {
  return {
    takes: definition.takes,
    bind(call) {
      const bound = definition.bind(call);
      return bound?.kind === 'call' ? { ...bound, ...details(bound) } : bound;
    },
  };
}

/** Written between its operands. */
export function infix(definition: FunctionDefinition): FunctionDefinition {
  // Concatenation, unlike `join`, does not copy the text of a long chain at each link.
  return amended(definition, ({ name }) => ({
    format: (args) =>
      args.length === 1 ? `${name}(${args[0]})` : `(${args.reduce((text, arg) => `${text} ${name} ${arg}`)})`,
  }));
}

/** May give another result for the same arguments. */
export function volatile(definition: FunctionDefinition): FunctionDefinition {
  return amended(definition, () => ({ volatile: true }));
}

export function makeCall(call: Call, type: DataType, compile: CallExpression['compile']): CallExpression {
  return { kind: 'call', name: call.name, args: call.args, at: call.at, type, compile };
}

export function anyNullable(args: readonly Expression[]): boolean {
  return args.some(({ type }) => type.nullable);
}

export function typesOf(args: readonly Expression[]): DataType[] {
  return args.map(({ type }) => type);
}

/** The call with every argument brought to one type. */
export function coerceAll(call: Call, type: DataType): Call {
  return { ...call, args: call.args.map((arg) => coerce(arg, type, call.at)) };
}

export type Implementation = (...args: never[]) => Value;

/** A call whose result is NULL when any argument is. */
export function strictCall(
  call: Call,
  type: DataType,
  prepare: (site: CallSite) => Implementation,
): CallExpression {
  const result = withNullable(type, type.nullable || anyNullable(call.args));
  return makeCall(call, result, (site) =>
    strictEvaluator(site.operands, prepare(site) as (...args: Value[]) => Value),
  );
}

function strictEvaluator(operands: readonly Operand[], apply: (...args: Value[]) => Value): Evaluator {
  const evaluators = operands.map(({ evaluate }) => evaluate);
  if (operands.length === 2) return binaryEvaluator(nth(operands, 0), nth(operands, 1), apply);
  if (operands.length === 1) {
    const only = nth(evaluators, 0);
    return (row) => {
      const value = only(row);
      return value === null ? null : apply(value);
    };
  }
  const values: Value[] = evaluators.map(() => null);
  return (row) => {
    for (let index = 0; index < values.length; index++) {
      const value = nth(evaluators, index)(row);
      if (value === null) return null;
      values[index] = value;
    }
    return apply(...values);
  };
}

/** Columns and constants, the usual operands, are read in place to save a call for each. */
function binaryEvaluator(left: Operand, right: Operand, apply: (a: Value, b: Value) => Value): Evaluator {
  const [evaluateLeft, evaluateRight] = [left.evaluate, right.evaluate];
  const fixed = right.expression.kind === 'constant' ? right.expression.value : null;
  if (fixed !== null && left.expression.kind === 'column') {
    const { index } = left.expression;
    return (row) => {
      const a = row[index] ?? null;
      return a === null ? null : apply(a, fixed);
    };
  }
  return (row) => {
    const a = evaluateLeft(row);
    if (a === null) return null;
    const b = fixed ?? evaluateRight(row);
    return b === null ? null : apply(a, b);
  };
}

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

const MAX_CACHED = 256;

/**
 * Turns a string argument, such as a pattern, into something costly, once for each distinct value.
 * What `build` throws is an error in the script if the argument is a constant, and otherwise fails the row.
 */
export function cachedArgument<T>(
  site: CallSite,
  index: number,
  build: (text: string) => T,
): (text: string) => T {
  const expression = site.operands[index]?.expression;
  if (expression?.kind === 'constant' && typeof expression.value === 'string') {
    try {
      const built = build(expression.value);
      return () => built;
    } catch (cause) {
      throw new SqlError(messageOf(cause), site.at, { cause });
    }
  }
  const cache = new Map<string, T>();
  return (text) => {
    if (!cache.has(text)) {
      if (cache.size >= MAX_CACHED) cache.clear();
      try {
        cache.set(text, build(text));
      } catch {
        // The reason would quote the data.
        site.fail(`Argument ${index + 1} is not a valid and supported pattern or name in this row.`);
      }
    }
    return cache.get(text) as T;
  };
}

/** The keyword or string literal at a position, such as the unit of EXTRACT. */
export function keywordAt({ args }: Call, index: number): string {
  const arg = args[index];
  return arg?.kind === 'constant' ? String(arg.value) : '';
}

export function operandType({ operands }: CallSite, index: number): DataType {
  return nth(operands, index).expression.type;
}
