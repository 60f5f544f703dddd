/** A mistyped key would otherwise make a test pass without testing anything. */
export function refuseUnknownKeys(kind: string, given: object, known: readonly string[]): void {
  const unknown = Object.keys(given).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new TypeError(`Unknown ${kind} '${unknown}'. Use one of: ${known.join(', ')}.`);
  }
}

/** Passes `undefined`, and any number from `min` up. */
export function requireAmount(name: string, value: unknown, min: number): void {
  if (value !== undefined && !(typeof value === 'number' && value >= min)) {
    throw new RangeError(`'${name}' must be a number of at least ${min}, but is ${String(value)}.`);
  }
}
