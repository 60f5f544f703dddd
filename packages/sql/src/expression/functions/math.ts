import { type DataType, type Long, types } from '@millrace/core';
import { powerOfTen } from '@millrace/core/values';
import { type Call, DOUBLE, type FunctionDefinition, type FunctionTable, overloads } from '../call/define.js';
import { signature, simple } from '../call/signature.js';
import { type Implementation, strictCall } from '../call/strict.js';
import { nth } from '../expression.js';
import { digitsOf, familyOf, isFloating, isInteger } from '../types/families.js';
import { fitDecimal, MAX_PRECISION, rescale, roundedQuotient, splitNumber } from '../values/decimals.js';
import { wrapInteger } from '../values/integers.js';
import { negator, remainder } from './arithmetic.js';
import { temporalRounding } from './temporal-fields.js';

type Divide = (dividend: bigint, divisor: bigint) => bigint;

const ofDouble = (compute: (value: number) => number): FunctionDefinition =>
  simple(['number'], DOUBLE, compute);

/** A function whose first argument is a number that keeps its type. */
function ofNumber(
  more: [] | ['integer?'],
  plan: (type: DataType, call: Call) => [result: DataType, implementation: Implementation],
): FunctionDefinition {
  const { bind } = signature(['any', ...more], (call) => {
    const { type } = nth(call.args, 0);
    if (familyOf(type) !== 'number') return undefined;
    const [result, implementation] = plan(type, call);
    return strictCall(call, types.notNull(result), () => implementation);
  });
  return { takes: [['number', ...more].join(', ')], bind };
}

const abs = ofNumber([], (type) => {
  const negate = negator(type);
  return [type, isFloating(type) ? Math.abs : (value: Long) => (value < 0 ? negate(value) : value)];
});

const sign = ofNumber([], (type) => {
  if (type.kind !== 'DECIMAL') return [type, (value: Long) => Math.sign(Number(value))];
  return [
    type,
    (value: bigint) => fitDecimal(BigInt(Math.sign(Number(value))) * powerOfTen(type.scale), type.precision),
  ];
});

function toWhole(direction: 1n | -1n): FunctionDefinition {
  return ofNumber([], (type) => {
    if (isFloating(type)) return [type, direction > 0 ? Math.ceil : Math.floor];
    if (type.kind !== 'DECIMAL') return [type, (value: Long) => value];
    const one = powerOfTen(type.scale);
    return [
      types.decimal(type.precision, 0),
      (value: bigint) => value / one + ((value % one) * direction > 0n ? direction : 0n),
    ];
  });
}

/** Drops the digits past `places`, and gives the unscaled value at the same scale. */
function dropDigits(unscaled: bigint, scale: number, places: number, divide: Divide): bigint {
  if (places >= scale) return unscaled;
  // No value has this many digits, and a larger power would be slow to build.
  const unit = powerOfTen(Math.min(scale - places, 2 * MAX_PRECISION));
  return divide(unscaled, unit) * unit;
}

/** Works on the digits that the number prints as, so 2.675 rounds to 2.68. */
function dropFloatingDigits(value: number, places: number, divide: Divide): number {
  if (!Number.isFinite(value)) return value;
  const { sign, digits, scale } = splitNumber(String(value));
  return Number(`${dropDigits(BigInt(sign + digits), scale, places, divide)}e${-scale}`);
}

function roundedType(type: DataType, { args }: Call): DataType {
  const { precision, scale } = digitsOf(type);
  const given = args[1];
  const places = !given ? 0 : given.kind === 'constant' ? Math.max(Number(given.value), 0) : scale;
  const unchanged = places >= scale && !(given?.kind === 'constant' && Number(given.value) < 0);
  return unchanged ? type : types.decimal(Math.min(precision - scale + 1 + places, MAX_PRECISION), places);
}

function rounding(divide: Divide): FunctionDefinition {
  return ofNumber(['integer?'], (type, call) => {
    if (isInteger(type)) {
      return [
        type,
        (value: Long, places = 0) =>
          places >= 0 ? value : wrapInteger(dropDigits(BigInt(value), 0, places, divide), type.kind),
      ];
    }
    if (type.kind !== 'DECIMAL') {
      const narrow = type.kind === 'FLOAT' ? Math.fround : Number;
      return [type, (value: number, places = 0) => narrow(dropFloatingDigits(value, places, divide))];
    }
    const result = roundedType(type, call);
    const { precision, scale } = digitsOf(result);
    return [
      result,
      (value: bigint, places = 0) =>
        fitDecimal(rescale(dropDigits(value, type.scale, places, divide), type.scale, scale), precision),
    ];
  });
}

/** `**` may be one unit off in the last place. Whole powers of whole numbers are worth getting exact. */
function power(base: number, exponent: number): number {
  const approximate = base ** exponent;
  const whole = Number.isSafeInteger(base) && Number.isInteger(exponent) && Math.abs(base) > 1;
  if (!whole || Number.isSafeInteger(approximate) || !Number.isFinite(approximate)) return approximate;
  if (exponent < 0) return base === 10 ? Number(`1e${exponent}`) : approximate;
  return Number(BigInt(base) ** BigInt(exponent));
}

export const pi: FunctionDefinition = simple([], DOUBLE, () => Math.PI);

const ceiling = overloads(toWhole(1n), temporalRounding('up'));

export const MATH_FUNCTIONS: FunctionTable = {
  ABS: abs,
  SIGN: sign,
  MOD: remainder,
  FLOOR: overloads(toWhole(-1n), temporalRounding('down')),
  CEIL: ceiling,
  CEILING: ceiling,
  ROUND: rounding(roundedQuotient),
  TRUNCATE: rounding((dividend, divisor) => dividend / divisor),

  POWER: simple(['number', 'number'], DOUBLE, power),
  SQRT: ofDouble(Math.sqrt),
  EXP: ofDouble(Math.exp),
  LN: ofDouble(Math.log),
  LOG10: ofDouble(Math.log10),
  LOG2: ofDouble((value) => Math.log(value) / Math.LN2),
  LOG: overloads(
    ofDouble(Math.log),
    simple(['number', 'number'], DOUBLE, (base, value) => Math.log(value) / Math.log(base)),
  ),

  SIN: ofDouble(Math.sin),
  COS: ofDouble(Math.cos),
  TAN: ofDouble(Math.tan),
  COT: ofDouble((value) => 1 / Math.tan(value)),
  ASIN: ofDouble(Math.asin),
  ACOS: ofDouble(Math.acos),
  ATAN: ofDouble(Math.atan),
  ATAN2: simple(['number', 'number'], DOUBLE, Math.atan2),
  SINH: ofDouble(Math.sinh),
  COSH: ofDouble(Math.cosh),
  TANH: ofDouble(Math.tanh),
  DEGREES: ofDouble((radians) => radians * (180 / Math.PI)),
  RADIANS: ofDouble((degrees) => degrees * (Math.PI / 180)),
  PI: pi,
  E: simple([], DOUBLE, () => Math.E),
};
