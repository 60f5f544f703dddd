import { type DataType, type Long, types, type Value } from '@millrace/core';
import {
  type Call,
  type FunctionDefinition,
  type FunctionTable,
  infix,
  overloads,
  typesOf,
} from '../call/define.js';
import { type Implementation, strictCall } from '../call/strict.js';
import { coerce } from '../casts/cast.js';
import { type CallSite, nth } from '../expression.js';
import { commonType } from '../types/common-type.js';
import {
  type Digits,
  digitsOf,
  familyOf,
  isFloating,
  isInteger,
  isInterval,
  withNullable,
} from '../types/families.js';
import { divideDecimal, fitDecimal, MAX_PRECISION, rescale } from '../values/decimals.js';
import {
  addLongs,
  divideLongs,
  INTEGER_BITS,
  multiplyLongs,
  remainderOfLongs,
  subtractLongs,
  wrapInteger,
} from '../values/integers.js';
import { intervalProduct, temporalSum } from './temporal-arithmetic.js';

type Binary<T> = (a: T, b: T) => T;
type DecimalOperation = (a: bigint, b: bigint) => bigint | null;

/** One operator, for each way that numbers are held. */
interface Operator {
  readonly int: Binary<number>;
  readonly long: Binary<Long>;
  readonly double?: Binary<number>;
  readonly decimalType: (a: Digits, b: Digits) => DataType;
  readonly decimal: (aScale: number, bScale: number, result: DataType) => DecimalOperation;
  readonly divides?: boolean;
}

/** Past 38 digits, the fraction gives way to the whole part, down to six digits. */
function boundedDecimal(whole: number, scale: number): DataType {
  if (whole + scale <= MAX_PRECISION) return types.decimal(whole + scale, scale);
  return types.decimal(MAX_PRECISION, Math.max(MAX_PRECISION - whole, Math.min(scale, 6)));
}

const wholeDigits = ({ precision, scale }: Digits): number => precision - scale;

function decimalSumType(a: Digits, b: Digits): DataType {
  return boundedDecimal(Math.max(wholeDigits(a), wholeDigits(b)) + 1, Math.max(a.scale, b.scale));
}

/** An operation that needs both sides at one scale. */
function aligned(operate: Binary<bigint>): Operator['decimal'] {
  return (aScale, bScale, result) => {
    const shared = Math.max(aScale, bScale);
    const { precision, scale } = digitsOf(result);
    return (a, b) =>
      fitDecimal(
        rescale(operate(rescale(a, aScale, shared), rescale(b, bScale, shared)), shared, scale),
        precision,
      );
  };
}

const ADD: Operator = {
  int: (a, b) => (a + b) | 0,
  long: addLongs,
  double: (a, b) => a + b,
  decimalType: decimalSumType,
  decimal: aligned((a, b) => a + b),
};

const SUBTRACT: Operator = {
  int: (a, b) => (a - b) | 0,
  long: subtractLongs,
  double: (a, b) => a - b,
  decimalType: decimalSumType,
  decimal: aligned((a, b) => a - b),
};

const MULTIPLY: Operator = {
  int: Math.imul,
  long: multiplyLongs,
  double: (a, b) => a * b,
  decimalType: (a, b) => boundedDecimal(wholeDigits(a) + wholeDigits(b) + 1, a.scale + b.scale),
  decimal(aScale, bScale, result) {
    const { precision, scale } = digitsOf(result);
    return (a, b) => fitDecimal(rescale(a * b, aScale + bScale, scale), precision);
  },
};

const DIVIDE: Operator = {
  int: (a, b) => (a / b) | 0,
  long: divideLongs,
  double: (a, b) => a / b,
  decimalType: (a, b) => boundedDecimal(wholeDigits(a) + b.scale, Math.max(6, a.scale + b.precision + 1)),
  decimal: (aScale, bScale, result) => (a, b) => divideDecimal(a, aScale, b, bScale, result),
  divides: true,
};

const REMAINDER: Operator = {
  int: (a, b) => (a % b) | 0,
  long: remainderOfLongs,
  decimalType: (a, b) => boundedDecimal(Math.min(wholeDigits(a), wholeDigits(b)), Math.max(a.scale, b.scale)),
  decimal: aligned((a, b) => a % b),
  divides: true,
};

function resultType(operator: Operator, a: DataType, b: DataType): DataType | undefined {
  if (familyOf(a) !== 'number' || familyOf(b) !== 'number') return undefined;
  if (isFloating(a) || isFloating(b)) return operator.double && commonType([a, b]);
  if (operator === REMAINDER && digitsOf(a).scale + digitsOf(b).scale === 0) return b;
  return isInteger(a) && isInteger(b) ? commonType([a, b]) : operator.decimalType(digitsOf(a), digitsOf(b));
}

function implement(operator: Operator, a: DataType, b: DataType, result: DataType): Implementation {
  if (isFloating(result)) {
    const operate = operator.double as Binary<number>;
    return result.kind === 'DOUBLE' ? operate : (x: number, y: number) => Math.fround(operate(x, y));
  }
  if (isInteger(a) && isInteger(b) && isInteger(result)) {
    if (a.kind === 'BIGINT' || b.kind === 'BIGINT') return operator.long;
    const shift = 32 - INTEGER_BITS[result.kind];
    return shift === 0 ? operator.int : (x: number, y: number) => (operator.int(x, y) << shift) >> shift;
  }
  const operate = operator.decimal(digitsOf(a).scale, digitsOf(b).scale, result);
  if (isInteger(result))
    return (x: Long, y: Long) => wrapInteger(operate(BigInt(x), BigInt(y)) ?? 0, result.kind);
  return a.kind === b.kind ? operate : (x: Long, y: Long) => operate(BigInt(x), BigInt(y));
}

function refusingZero(divide: Implementation, { fail }: CallSite): Implementation {
  return (a: never, b: Long) => (b === 0 || b === 0n ? fail('Division by zero.') : divide(a, b as never));
}

function numeric(operator: Operator): FunctionDefinition {
  return {
    takes: [operator.double ? 'number, number' : 'integer or decimal, integer or decimal'],
    bind(call) {
      if (call.args.length !== 2) return undefined;
      const [a, b] = typesOf(call.args) as [DataType, DataType];
      const result = resultType(operator, a, b);
      if (!result) return undefined;
      const floating = isFloating(result);
      const args = call.args.map((arg) =>
        floating && !isFloating(arg.type) ? coerce(arg, result, call.at) : arg,
      );
      const operate = implement(operator, a, b, result);
      return strictCall({ ...call, args }, types.notNull(result), (site) =>
        operator.divides && !floating ? refusingZero(operate, site) : operate,
      );
    },
  };
}

export function negator(type: DataType): (value: Long) => Long {
  if (isInteger(type)) return (value) => wrapInteger(subtractLongs(0, value), type.kind);
  return isInterval(type) ? (value) => subtractLongs(0, value) : (value) => -value;
}

/** The type of the only argument, if it is a number or an interval. */
function signedType({ args }: Call): DataType | undefined {
  const type = args.length === 1 ? nth(args, 0).type : undefined;
  return type && (familyOf(type) === 'number' || isInterval(type)) ? type : undefined;
}

const plus: FunctionDefinition = { takes: ['number'], bind: (call) => signedType(call) && call.args[0] };

const minus: FunctionDefinition = {
  takes: ['number'],
  bind(call) {
    const type = signedType(call);
    return type && strictCall(call, type, () => negator(type));
  },
};

export const remainder: FunctionDefinition = numeric(REMAINDER);

export const ARITHMETIC_OPERATORS: FunctionTable = {
  '+': overloads(infix(overloads(numeric(ADD), temporalSum(1))), plus),
  '-': infix(overloads(numeric(SUBTRACT), temporalSum(-1), minus)),
  '*': infix(overloads(numeric(MULTIPLY), intervalProduct)),
  '/': infix(numeric(DIVIDE)),
  '%': infix(remainder),
};

/** The type of SUM over a numeric type. */
export function sumType(type: DataType): DataType {
  return type.kind === 'DECIMAL'
    ? withNullable(types.decimal(MAX_PRECISION, type.scale), type.nullable)
    : type;
}

/** The type of AVG over a numeric type. */
export function averageType(type: DataType): DataType {
  return type.kind === 'DECIMAL' ? sumType({ ...type, scale: Math.max(type.scale, 6) }) : type;
}

/** Adds two numbers of one type that are not NULL. Integers wrap around; a DECIMAL that overflows is NULL. */
export function adder(type: DataType): (a: Value, b: Value) => Value {
  return implement(ADD, type, type, type) as (a: Value, b: Value) => Value;
}
