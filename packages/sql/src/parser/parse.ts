import { suggest } from '@millrace/core';
import { parse } from '#grammar';
import { SqlError } from '../errors.js';
import type { Statement } from './ast.js';
import { maskSecrets } from './secrets.js';

export const MAX_SCRIPT_LENGTH = 4 * 1024 * 1024;
const MOST_CHOICES_SHOWN = 8;

/** What the generated parser throws. `expected` is null when the grammar wrote the message. */
interface ParseFailure extends Error {
  readonly location: { readonly start: { readonly offset: number } };
  readonly expected: readonly { type: string; text?: string; description?: string }[] | null;
}

/** The statements of a script, with `base` added to every offset. */
export function parseScript(text: string, base = 0): Statement[] {
  if (text.length > MAX_SCRIPT_LENGTH) {
    throw new SqlError(
      `A script may have at most ${MAX_SCRIPT_LENGTH} characters, but this has ${text.length}.`,
      base,
    );
  }
  let statements: Statement[];
  try {
    statements = parse(text, { startRule: 'Script' }) as Statement[];
  } catch (error) {
    if (!(error instanceof Error && 'location' in error)) throw error;
    const failure = error as ParseFailure;
    throw new SqlError(explainFailure(failure, text), base + failure.location.start.offset);
  }
  if (base > 0) shiftOffsets(statements, base);
  return statements;
}

function explainFailure({ expected, location, message }: ParseFailure, text: string): string {
  if (!expected) return message;
  const rest = maskSecrets(text, new Set()).slice(location.start.offset);
  const word = /^[a-z_]\w{0,63}/i.exec(rest)?.[0];
  const keywords = expected.flatMap((each) =>
    /^[A-Z]{2}/.test(each.text ?? '') ? (each.text as string) : [],
  );
  const choices = new Set(expected.flatMap(describeChoice));
  const shown = [...choices].sort();
  const list = shown.length > 1 ? `${shown.slice(0, -1).join(', ')} or ${shown.at(-1)}` : shown[0];
  const problem = `Unexpected ${word ? `'${word}'` : describeStart(rest)}.`;
  const wanted = list && shown.length <= MOST_CHOICES_SHOWN ? ` Expected ${list}.` : '';
  if (!word) return problem + wanted;
  if (choices.has("';'") && /^(CREATE|INSERT|SELECT|SET|DROP|BEGIN|EXECUTE)$/i.test(word)) {
    return `${problem} Is a semicolon missing before it?`;
  }
  // A word that is refused where a name may stand is reserved.
  if (choices.has('a name')) return `${problem}${wanted} To use it as a name, write \`${word}\`.`;
  return problem + (suggest(word, keywords) || wanted);
}

function describeChoice({
  type,
  text,
  description,
}: NonNullable<ParseFailure['expected']>[number]): string[] {
  if (type === 'other') return description === 'whitespace' ? [] : [description as string];
  if (type !== 'literal' || text === '/*+') return [];
  return [/^\w/.test(text as string) ? (text as string) : `'${text}'`];
}

function describeStart(rest: string): string {
  const code = rest.codePointAt(0);
  if (code === undefined) return 'end of the script';
  if (rest.startsWith("'")) return 'string';
  if (/^[‘’“”]/.test(rest)) return "curly quote, where SQL needs a straight one (')";
  if (code > 0x20 && code < 0x7f) return `'${rest[0]}'`;
  return `character U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}

// A loop, because chains of operators can be deeper than the stack.
function shiftOffsets(root: object, base: number): void {
  const nodes = new Set([root]);
  for (const node of nodes) {
    if ('at' in node && typeof node.at === 'number') node.at += base;
    for (const child of Object.values(node))
      if (typeof child === 'object' && child !== null) nodes.add(child);
  }
}
