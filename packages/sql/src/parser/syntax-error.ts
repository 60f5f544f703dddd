import { suggest } from '@millrace/core';
import { maskSecrets } from './secrets.js';

interface Expectation {
  readonly type: string;
  readonly text?: string;
  readonly description?: string;
}

/** What the generated parser throws. `expected` is null when the grammar wrote the message. */
export interface ParseFailure extends Error {
  readonly location: { readonly start: { readonly offset: number } };
  readonly expected: readonly Expectation[] | null;
}

const MOST_CHOICES_SHOWN = 8;
const STARTS_STATEMENT = /^(CREATE|INSERT|SELECT|SET|DROP|BEGIN|EXECUTE|SHOW|DESCRIBE|EXPLAIN)$/i;
const CLAUSES = ['FROM', 'WHERE', 'GROUP', 'HAVING', 'ORDER', 'LIMIT', 'UNION'];

/** Says what is wrong where parsing stopped, and what was probably meant. */
export function explainFailure({ expected, location, message }: ParseFailure, script: string): string {
  if (!expected) return message;
  const text = maskSecrets(script, new Set());
  const { offset } = location.start;
  const word = /^\w{1,64}/.exec(text.slice(offset))?.[0];
  const problem = `Unexpected ${word ? `'${word}'` : describeCharacter(text.codePointAt(offset))}.`;
  const choices = new Set(expected.flatMap(describeChoice));
  const wanted = describeChoices(choices);
  if (!word) return problem + wanted;

  if (choices.has("';'")) {
    if (STARTS_STATEMENT.test(word)) return `${problem} Is a semicolon missing before it?`;
    // The word before may have been taken for an alias.
    const before = /([a-z]+)\s+$/i.exec(text.slice(Math.max(0, offset - 64), offset))?.[1] ?? '';
    if (STARTS_STATEMENT.test(before)) return `${problem} Is a semicolon missing before '${before}'?`;
    const clause = suggest(before, CLAUSES);
    if (clause) return `${problem} It follows '${before}'.${clause}`;
  }
  // A word that is refused where a name may stand is reserved.
  if (choices.has('a name') && /^\D/.test(word))
    return `${problem}${wanted} To use it as a name, write \`${word}\`.`;
  return (
    problem +
    (suggest(
      word,
      [...choices].filter((choice) => /^[A-Z]{3}/.test(choice)),
    ) || wanted)
  );
}

function describeChoice({ type, text = '', description = '' }: Expectation): string[] {
  if (type === 'other') return description === 'whitespace' ? [] : [description];
  if (type !== 'literal' || text === '/*+') return [];
  return [/^\w/.test(text) ? text : `'${text}'`];
}

function describeChoices(choices: ReadonlySet<string>): string {
  if (choices.has('VARCHAR')) return ' Expected a type, such as STRING or INT.';
  if (choices.has('CASE')) return ' Expected an expression.';
  if (choices.has('CREATE')) return ' Expected a statement, such as CREATE TABLE, INSERT or SELECT.';
  const isFew = choices.size <= MOST_CHOICES_SHOWN;
  const shown = isFew
    ? [...choices].sort()
    : [...choices].filter((choice) => /^'[,);]'$/.test(choice)).sort();
  if (!isFew) shown.push('a keyword');
  const last = shown.pop();
  return last ? ` Expected ${shown.length > 0 ? `${shown.join(', ')} or ` : ''}${last}.` : '';
}

function describeCharacter(code: number | undefined): string {
  if (code === undefined) return 'end of the script';
  const character = String.fromCodePoint(code);
  if (character === "'") return 'string';
  if ('‘’“”'.includes(character)) return "curly quote, where SQL needs a straight one (')";
  if (code > 0x20 && code < 0x7f) return `'${character}'`;
  return `character U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}
