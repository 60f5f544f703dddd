const DECIMAL_TEXT = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/;
const POWERS: bigint[] = [];

export function powerOfTen(exponent: number): bigint {
  POWERS[exponent] ??= 10n ** BigInt(exponent);
  return POWERS[exponent];
}

/** An unscaled DECIMAL in plain notation, with every digit of its scale: `150n`, 2 gives `1.50`. */
export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale === 0) return unscaled.toString();
  const digits = (unscaled < 0n ? -unscaled : unscaled).toString().padStart(scale + 1, '0');
  return `${unscaled < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/**
 * Reads plain or scientific notation as an unscaled DECIMAL, rounding half up.
 * Gives undefined for text that is no number, and null for a number that does not fit.
 */
export function parseDecimal(text: string, precision: number, scale: number): bigint | null | undefined {
  const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL_TEXT.exec(text) ?? [];
  if (whole === '' && fraction === '') return undefined;
  const digits = (whole + fraction).replace(/^0+/, '');
  // Counting digits first keeps 1e999999999 from building a huge bigint.
  const kept = digits.length - fraction.length + Number(exponent) + scale;
  if (digits === '' || kept < 0) return 0n;
  if (kept > precision) return null;
  const size = BigInt(digits.slice(0, kept).padEnd(kept, '0')) + (digits.charAt(kept) >= '5' ? 1n : 0n);
  if (size >= powerOfTen(precision)) return null;
  return sign === '-' ? -size : size;
}
