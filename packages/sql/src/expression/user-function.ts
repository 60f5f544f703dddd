import {
  type DataType,
  messageOf,
  typeName,
  type UserInputOf,
  type UserValueOf,
  ValidationError,
} from '@millrace/core';
import { fromUserValue, toUserValue } from '@millrace/core/values';
import type { FunctionDefinition } from './call/define.js';
import { assignTo } from './casts/cast.js';
import { type CallSite, type Evaluator, type Expression, nth } from './expression.js';
import { withNullable } from './types/families.js';

/** A function written in TypeScript that SQL can call. Make one with `defineFunction`. */
export interface ScalarFunction {
  readonly arguments: readonly DataType[];
  readonly returns: DataType;
  readonly evaluate: (...args: never[]) => unknown;
}

/**
 * Declares a scalar function. `evaluate` runs once for each row and must not be async. It is skipped, and
 * the result is NULL, when an argument declared with `types.notNull` is NULL.
 */
export function defineFunction<const Args extends readonly DataType[], Result extends DataType>(definition: {
  readonly arguments: Args;
  readonly returns: Result;
  readonly evaluate: (
    ...args: { -readonly [Index in keyof Args]: UserValueOf<Args[Index]> }
  ) => UserInputOf<Result>;
}): ScalarFunction {
  if (isScalarFunction(definition)) return definition;
  throw new ValidationError(
    'INVALID_FUNCTION',
    "A function needs 'arguments' (a list of types), 'returns' (a type) and 'evaluate' (a function). Build types with `types`.",
  );
}

export function isScalarFunction(value: unknown): value is ScalarFunction {
  if (typeof value !== 'object' || value === null) return false;
  const isType = (type: unknown): boolean => typeof (type as DataType | undefined)?.kind === 'string';
  const { arguments: args, returns, evaluate } = value as Partial<ScalarFunction>;
  return Array.isArray(args) && args.every(isType) && isType(returns) && typeof evaluate === 'function';
}

export function userFunctionDefinition(declared: ScalarFunction): FunctionDefinition {
  const parameters = declared.arguments;
  return {
    takes: [parameters.map(typeName).join(', ')],
    bind({ name, args: given, at }) {
      if (given.length !== parameters.length) return undefined;
      const args = given.map((arg, index) => assignTo(arg, nth(parameters, index), at));
      if (!args.every((arg): arg is Expression => arg !== undefined)) return undefined;
      const skippable = args.some(({ type }, index) => type.nullable && !nth(parameters, index).nullable);
      const type = withNullable(declared.returns, declared.returns.nullable || skippable);
      return {
        kind: 'call',
        name,
        args,
        at,
        type,
        volatile: true,
        compile: (site) => compileUserCall(declared, site),
      };
    },
  };
}

function compileUserCall(declared: ScalarFunction, { operands, fail }: CallSite): Evaluator {
  const inputs = declared.arguments.map((type, index) => ({
    evaluate: nth(operands, index).evaluate,
    convert: toUserValue(type),
    nullable: type.nullable,
  }));
  const convertResult = fromUserValue(declared.returns, 'Its result');
  return (row) => {
    const args: unknown[] = [];
    for (const { evaluate, convert, nullable } of inputs) {
      const value = evaluate(row);
      if (value === null && !nullable) return null;
      args.push(convert(value));
    }
    try {
      const result = declared.evaluate(...(args as never[]));
      if (!(result instanceof Promise)) return convertResult(result);
      // The job fails just below; a rejection must not also end the process.
      result.catch(() => {});
    } catch (error) {
      fail(messageOf(error), error);
    }
    return fail('It returned a promise. Scalar functions cannot be async.');
  };
}
