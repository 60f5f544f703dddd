const UNITS: readonly (readonly [RegExp, number])[] = [
  [/^(d|days?)$/, 86_400_000],
  [/^(h|hours?)$/, 3_600_000],
  [/^(m|min|minutes?)$/, 60_000],
  [/^(s|secs?|seconds?)$/, 1000],
  [/^(|ms|millis?|milliseconds?)$/, 1],
  [/^(µs|micros?|microseconds?)$/, 1e-3],
  [/^(ns|nanos?|nanoseconds?)$/, 1e-6],
];

/** Milliseconds of a Flink duration such as `10 s`, or undefined when the text is not one. */
export function parseDuration(text: string): number | undefined {
  const [, amount, unit] = /^(\d+)\s*(\D*)$/.exec(text.trim().toLowerCase()) ?? [];
  if (unit === undefined) return undefined;
  const factor = UNITS.find(([names]) => names.test(unit))?.[1];
  return factor === undefined ? undefined : Number(amount) * factor;
}
