import type { Value } from '@millrace/core';
import {
  amended,
  anyNullable,
  BOOLEAN,
  type FunctionDefinition,
  type FunctionTable,
  infix,
  makeCall,
} from '../call/define.js';
import { simple } from '../call/signature.js';
import { type CallSite, type Evaluator, nth } from '../expression.js';
import { withNullable } from '../types/families.js';

/** AND stops at the first FALSE, and OR at the first TRUE. Failing that, a NULL makes the result NULL. */
function compileConnective(decisive: boolean, { operands }: CallSite): Evaluator {
  const evaluators = operands.map(({ evaluate }) => evaluate);
  return (row) => {
    let result: boolean | null = !decisive;
    for (let index = 0; index < evaluators.length; index++) {
      const value = nth(evaluators, index)(row);
      if (value === decisive) return decisive;
      if (value === null) result = null;
    }
    return result;
  };
}

function connective(decisive: boolean): FunctionDefinition {
  return infix({
    takes: ['boolean, boolean'],
    bind(call) {
      if (call.args.some(({ type }) => type.kind !== 'BOOLEAN')) return undefined;
      return makeCall(call, withNullable(BOOLEAN, anyNullable(call.args)), (site) =>
        compileConnective(decisive, site),
      );
    },
  });
}

/** A test for one value, which is never NULL itself. */
function is(wanted: Value, takes: 'any' | 'boolean'): FunctionDefinition {
  const definition: FunctionDefinition = {
    takes: [takes],
    bind(call) {
      if (takes === 'boolean' && nth(call.args, 0).type.kind !== 'BOOLEAN') return undefined;
      return makeCall(call, BOOLEAN, ({ operands }) => {
        const { evaluate } = nth(operands, 0);
        return (row) => evaluate(row) === wanted;
      });
    },
  };
  return amended(definition, ({ name }) => ({ format: ([operand]) => `(${operand} ${name})` }));
}

export const LOGIC_OPERATORS: FunctionTable = {
  AND: connective(false),
  OR: connective(true),
  NOT: simple(['boolean'], BOOLEAN, (value) => !value),
  'IS NULL': is(null, 'any'),
  'IS UNKNOWN': is(null, 'boolean'),
  'IS TRUE': is(true, 'boolean'),
  'IS FALSE': is(false, 'boolean'),
};
