import type { Option, OptionSet } from '../options/index.js';

/** One row of an option reference. Code is marked with backticks. */
export interface OptionDescription {
  readonly key: string;
  /** The name in the typed API. */
  readonly property: string;
  readonly type: string;
  /** The default, `required`, or empty. */
  readonly fallback: string;
  readonly text: string;
}

const DURATION_UNITS = [
  ['h', 3_600_000],
  ['min', 60_000],
  ['s', 1000],
] as const;

function fallbackOf({ required, pattern, type, default: value }: Option): string {
  if (required) return 'required';
  if (value === undefined || pattern) return '';
  if (type !== 'Duration' || typeof value !== 'number') return value === '' ? 'empty' : `\`${value}\``;
  const [unit, size] = DURATION_UNITS.find(([, each]) => value > 0 && value % each === 0) ?? ['ms', 1];
  return `\`${value / size} ${unit}\``;
}

/** A set as rows for people to read. */
export function describeOptions(set: OptionSet): OptionDescription[] {
  return Object.entries(set).map(([property, declared]) => {
    const { key, type, text, aliases = [], beyondFlink } = declared;
    const also =
      aliases.length > 0 ? ` Also spelled ${aliases.map((alias) => `\`${alias}\``).join(', ')}.` : '';
    return {
      property,
      key,
      type,
      fallback: fallbackOf(declared),
      text: `${text}${also}${beyondFlink ? ' Not in Flink.' : ''}`,
    };
  });
}
