// Java 17, whose output Flink's is compared with, does not always print the fewest digits. It differs only
// for very large numbers and for powers of two, so those take the slow way through `java17Digits`.

interface Layout {
  /** The bits of the significand. */
  readonly bits: number;
  /** The power of two of the smallest value. */
  readonly smallest: number;
}

const DOUBLE: Layout = { bits: 53, smallest: -1074 };
const FLOAT: Layout = { bits: 24, smallest: -149 };
const SMALLEST_NORMAL = 2 ** -1022;
const scratch = new DataView(new ArrayBuffer(8));

function javaNotation(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [digits = '', exponent] = value.toExponential().split('e');
  return `${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`;
}

/** Digits are added until they lie strictly within half a step of the value: a quarter, for a power of two. */
function java17Digits(size: number, { bits, smallest }: Layout): { digits: bigint; exponent: number } {
  let top = Math.floor(Math.log2(size));
  if (2 ** top > size) top--;
  if (top >= bits && top < 63) {
    const exponent = top > bits ? String(2 ** (top - bits - 1)).length - 1 : 0;
    const unit = 10n ** BigInt(exponent);
    return { digits: (BigInt(size) + unit / 2n) / unit, exponent };
  }

  const step = Math.max(top - bits + 1, smallest);
  // Everything is scaled by `twos` and `tens` so that it is a whole number.
  const twos = Math.max(2 - step, 0);
  for (let exponent = Number(size.toExponential().split('e')[1]) - 1; ; exponent--) {
    const tens = 10n ** BigInt(Math.max(-exponent, 0));
    const exact = (BigInt(size / 2 ** step) << BigInt(step + twos)) * tens;
    const margin = tens << BigInt(step + twos - (size === 2 ** top ? 2 : 1));
    const unit = (10n ** BigInt(Math.max(exponent, 0))) << BigInt(twos);
    const [digits, rest] = [exact / unit, exact % unit];
    const [down, up] = [rest < margin, unit - rest < margin];
    if (!down && !up) continue;
    const nearerUp = 2n * rest + (digits % 2n) > unit;
    return { digits: up && (!down || nearerUp) ? digits + 1n : digits, exponent };
  }
}

function unusualNotation(value: number, layout: Layout): string | undefined {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size) || (size >= 1e-3 && size < 2 ** layout.bits)) return undefined;
  scratch.setFloat64(0, size);
  const powerOfTwo = scratch.getUint32(0) << 12 === 0 && scratch.getUint32(4) === 0;
  if (size < 1 && size >= SMALLEST_NORMAL && !powerOfTwo) return undefined;
  const { digits, exponent } = java17Digits(size, layout);
  const text = String(digits);
  return `${value < 0 ? '-' : ''}${text[0]}.${text.slice(1).replace(/0+$/, '') || '0'}E${exponent + text.length - 1}`;
}

/** `toPrecision` rounds a tie away from zero, and Java to the even digit. */
function roundHalfEven(value: number, digits: number): number {
  const longer = value.toExponential(digits);
  const tie = Number(longer) === value && /[02468]5e/.test(longer);
  return Number(tie ? longer.replace('5e', 'e') : value.toPrecision(digits));
}

/** A DOUBLE as Java prints it: `1.0`, `1.0E7`, `-0.0`. */
export function formatDouble(value: number): string {
  return unusualNotation(value, DOUBLE) ?? javaNotation(value);
}

/** A FLOAT as Java prints it, with enough digits to identify it among floats. */
export function formatFloat(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return javaNotation(value);
  const unusual = unusualNotation(value, FLOAT);
  if (unusual) return unusual;
  // Java always prints two digits, and takes the nearest such pair.
  for (let digits = 2; digits < 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value)
      return javaNotation(shorter === value ? value : roundHalfEven(value, digits));
  }
  return javaNotation(roundHalfEven(value, 9));
}
