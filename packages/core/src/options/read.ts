import { OptionError } from '../errors.js';
import type { Option, OptionSet, OptionValues } from './declare.js';
import { suggest } from './suggest.js';

type TextOptions = Readonly<Record<string, string>>;

const LONGEST_SHOWN = 80;

function spellings(declared: Option): string[] {
  return declared.pattern ? [] : [declared.key, ...(declared.aliases ?? [])];
}

function keysOf(sets: readonly OptionSet[]): string[] {
  return sets.flatMap((set) => Object.values(set).flatMap(spellings));
}

function badValue(key: string, declared: Option, given: unknown): OptionError {
  const shown = declared.secret ? 'has a bad value' : `is '${String(given).slice(0, LONGEST_SHOWN)}'`;
  return new OptionError(key, `Option '${key}' ${shown}. It must be ${declared.expected}.`);
}

function refuseMissing(keys: string[]): void {
  const [first] = keys.sort();
  if (first === undefined) return;
  const list = keys.map((key) => `'${key}'`).join(', ');
  throw new OptionError(first, `Missing required option${keys.length > 1 ? 's' : ''} ${list}.`);
}

/** The keys of a WITH clause that none of the sets declares. */
export function unknownOptionKeys(given: TextOptions, ...sets: OptionSet[]): string[] {
  const known = new Set(keysOf(sets));
  const families = sets.flatMap((set) => Object.values(set).flatMap(({ pattern }) => pattern ?? []));
  return Object.keys(given).filter((key) => !known.has(key) && !families.some((family) => family.test(key)));
}

/** The error for an unknown key, with the nearest declared one. */
export function unknownOptionError(key: string, ...sets: OptionSet[]): OptionError {
  return new OptionError(key, `Unknown option '${key}'.${suggest(key, keysOf(sets))}`);
}

/**
 * Reads a set from the text of a WITH clause. Several sets share one clause, so keys of other sets
 * are passed over: check for strays once, with `unknownOptionKeys`.
 */
export function parseOptions<S extends OptionSet>(set: S, given: TextOptions): OptionValues<S> {
  const declaredAlone = new Set(keysOf([set]));
  const spelledAs = (declared: Option): string | undefined =>
    spellings(declared).find((key) => Object.hasOwn(given, key));
  refuseMissing(
    Object.values(set).flatMap((declared) => (declared.required && !spelledAs(declared) ? declared.key : [])),
  );

  const read = (declared: Option): unknown => {
    const { pattern } = declared;
    if (pattern) {
      return Object.fromEntries(
        Object.entries(given).filter(([key]) => pattern.test(key) && !declaredAlone.has(key)),
      );
    }
    const key = spelledAs(declared);
    if (key === undefined) return declared.default;
    const value = declared.fromText(given[key] as string);
    if (!declared.accepts(value)) throw badValue(key, declared, given[key]);
    return value;
  };
  return Object.fromEntries(
    Object.entries(set).map(([name, declared]) => [name, read(declared)]),
  ) as OptionValues<S>;
}

/**
 * Checks the options object of a typed API and applies defaults. `codeOnly` names its properties
 * that have no text form, such as functions; any other undeclared property is an error.
 */
export function resolveOptions<S extends OptionSet>(
  set: S,
  given: object,
  codeOnly: readonly string[] = [],
): OptionValues<S> {
  const input = given as Readonly<Record<string, unknown>>;
  const names = [...Object.keys(set), ...codeOnly];
  const stray = Object.keys(input).find((name) => !names.includes(name));
  if (stray !== undefined) throw new OptionError(stray, `Unknown option '${stray}'.${suggest(stray, names)}`);
  refuseMissing(Object.keys(set).filter((name) => set[name]?.required && input[name] === undefined));

  const read = (name: string, declared: Option): unknown => {
    const value = input[name];
    if (value === undefined) return declared.default;
    if (!declared.accepts(value)) throw badValue(name, declared, value);
    return value;
  };
  return Object.fromEntries(
    Object.entries(set).map(([name, declared]) => [name, read(name, declared)]),
  ) as OptionValues<S>;
}
