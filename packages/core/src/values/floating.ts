function javaNotation(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? '-0.0' : '0.0';
  const size = Math.abs(value);
  if (size >= 1e-3 && size < 1e7) return Number.isInteger(value) ? `${value}.0` : String(value);
  const [digits = '', exponent] = value.toExponential().split('e');
  return `${digits.includes('.') ? digits : `${digits}.0`}E${Number(exponent)}`;
}

/** A DOUBLE as Java prints it: `1.0`, `1.0E7`, `-0.0`. */
export function formatDouble(value: number): string {
  return javaNotation(value);
}

/** A FLOAT as Java prints it, with the fewest digits that identify it among floats. */
export function formatFloat(value: number): string {
  if (value === 0 || !Number.isFinite(value)) return javaNotation(value);
  // Java always prints two digits, and takes the nearest such pair.
  for (let digits = 2; digits < 9; digits++) {
    const shorter = Number(value.toPrecision(digits));
    if (Math.fround(shorter) === value) return javaNotation(shorter);
  }
  return javaNotation(Number(value.toPrecision(9)));
}
