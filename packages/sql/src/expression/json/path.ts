import { type Json, JsonNumber, parseJson } from './document.js';

/** The path found nothing in lax mode. */
export const EMPTY = Symbol('empty');
/** The path found nothing in strict mode, or the text or the path is not valid. */
export const FAILED = Symbol('failed');

export interface JsonPath {
  /** What a result of the wrong shape counts as. */
  readonly miss: typeof EMPTY | typeof FAILED;
  readonly find: (text: string) => NonNullable<Json> | typeof EMPTY | typeof FAILED;
}

/** A step gives what it selects in a value, or undefined if the value has the wrong shape for it. */
interface Step {
  readonly select: (json: Json) => Json[] | undefined;
  /** It may select several values, so the whole path gives an array. */
  readonly many: boolean;
}

const MODE = /^\s*(strict|lax)\s+(.+)$/is;
const QUOTED = String.raw`'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"`;

const children = (json: Json): Json[] =>
  json instanceof Map ? [...json.values()] : Array.isArray(json) ? json : [];
const withDescendants = (json: Json): Json[] => [json, ...children(json).flatMap(withDescendants)];

function members(names: string[]): Step {
  const [name = ''] = names;
  return {
    many: false,
    select(json) {
      if (!(json instanceof Map)) return undefined;
      if (names.length > 1) return [new Map([...json].filter(([key]) => names.includes(key)))];
      const member = json.get(name);
      return member === undefined ? undefined : [member];
    },
  };
}

function elements(many: boolean, pick: (array: Json[]) => Json[]): Step {
  return { many, select: (json) => (Array.isArray(json) ? pick(json) : undefined) };
}

/** Each form of step, and how to build it from its text. */
const STEPS: readonly (readonly [RegExp, (text: string) => Step])[] = [
  [/\.(?=\.[^.])/y, () => ({ many: true, select: withDescendants })],
  [/\.\*|\.?\[\s*\*\s*\]/y, () => ({ many: true, select: children })],
  [
    /\.(?:length|size)\(\)$/y,
    () => ({
      many: false,
      select: (json) =>
        json instanceof Map || Array.isArray(json)
          ? [new JsonNumber(String(children(json).length))]
          : undefined,
    }),
  ],
  [/\.([^.[( ]+)(?=[.[]|$)/y, (name) => members([name])],
  [
    new RegExp(String.raw`\.?\[\s*((?:${QUOTED})(?:\s*,\s*(?:${QUOTED}))*)\s*\]`, 'y'),
    (list) =>
      members(
        Array.from(list.matchAll(new RegExp(QUOTED, 'g')), ([name]) =>
          name.slice(1, -1).replace(/\\(.)/g, '$1'),
        ),
      ),
  ],
  [
    /\.?\[\s*(-?\d+(?:\s*,\s*-?\d+)*)\s*\]/y,
    (list) => {
      const indexes = list.split(',').map(Number);
      return elements(indexes.length > 1, (array) =>
        indexes.map((index) => array.at(index)).filter((each) => each !== undefined),
      );
    },
  ],
  [
    /\.?\[\s*((?:-?\d+)?:(?:-?\d+)?)\s*\]/y,
    (range) => {
      const [start, end] = range.split(':').map((bound) => (bound === '' ? undefined : Number(bound)));
      return elements(true, (array) => array.slice(start, end));
    },
  ],
];

function parseSteps(path: string): Step[] | undefined {
  const text = /^[$@]/.test(path) ? path.slice(1) : `.${path}`;
  const steps: Step[] = [];
  for (let position = 0; position < text.length; ) {
    const start = position;
    for (const [syntax, build] of STEPS) {
      syntax.lastIndex = start;
      const match = syntax.exec(text);
      if (!match) continue;
      steps.push(build(match[1] ?? ''));
      position = syntax.lastIndex;
      break;
    }
    if (position > start) continue;
    if (/^\.?\[\s*\?|^\.\w+\(/.test(text.slice(start))) {
      throw new Error('Filters, and functions other than length(), are not supported in a JSON path.');
    }
    return undefined;
  }
  return steps;
}

/** Compiles a path in Flink's dialect of JSONPath, which is strict unless it starts with `lax`. */
export function compileJsonPath(source: string): JsonPath {
  const [, mode = 'strict', path = source] = MODE.exec(source) ?? [];
  const miss = mode.toLowerCase() === 'lax' ? EMPTY : FAILED;
  const steps = parseSteps(path.trim());
  if (!steps) return { miss, find: () => FAILED };
  const givesArray = steps.some(({ many }) => many);

  const find: JsonPath['find'] = (text) => {
    const document = parseJson(text);
    if (document === null) return FAILED;
    if (document === undefined) return miss;
    let found: Json[] = [document];
    let branched = false;
    for (const { select, many } of steps) {
      // Once the path has branched, a branch that leads nowhere is just left out.
      const next: Json[] | undefined = branched
        ? found.flatMap((json) => select(json) ?? [])
        : select(found[0] ?? null);
      if (!next && miss === FAILED) return FAILED;
      found = next ?? [];
      branched ||= many;
    }
    return givesArray ? found : (found[0] ?? miss);
  };
  return { miss, find };
}
