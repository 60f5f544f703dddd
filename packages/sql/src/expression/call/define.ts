import { type DataType, messageOf, types } from '@millrace/core';
import { SqlError } from '../../errors.js';
import { coerce } from '../casts/cast.js';
import { type CallExpression, type CallSite, type Expression, nth } from '../expression.js';
import { plainName } from '../types/families.js';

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
