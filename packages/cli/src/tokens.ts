export interface Token {
  readonly text: string;
  readonly start: number;
  readonly end: number;
}

export interface Statements {
  /** The tokens of each statement that has its semicolon, without it. */
  readonly complete: Token[][];
  /** What follows the last semicolon. */
  readonly rest: Token[];
}

// An unclosed string, name or comment runs to the end of the text.
const TOKEN = /--[^\n]*|\/\*\+|\/\*.*?(?:\*\/|$)|(?:'[^']*(?:'|$))+|(?:`[^`]*(?:`|$))+|[\p{L}\p{N}_$]+|\S/gsu;

const isComment = (text: string): boolean =>
  text.startsWith('--') || (/^\/\*.*\*\/$/s.test(text) && text !== '/*+');

/** Whether the tokens from `index` on are these words, in any letter case. */
export function hasWords(tokens: readonly Token[], index: number, words: string): boolean {
  return words.split(' ').every((word, offset) => tokens[index + offset]?.text.toUpperCase() === word);
}

export function unquote({ text }: Token): string {
  const quote = text[0];
  return quote === "'" || quote === '`' ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}

export const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`;

function insideStatementSet(tokens: readonly Token[]): boolean {
  return hasWords(tokens, 1, 'STATEMENT SET') && !hasWords(tokens, tokens.length - 2, '; END');
}

/** Splits a script without parsing it, so that it also serves SQL which only Flink runs, and SQL half typed. */
export function splitStatements(script: string): Statements {
  const complete: Token[][] = [];
  let rest: Token[] = [];
  for (const { 0: text, index: start } of script.matchAll(TOKEN)) {
    if (text === ';' && !insideStatementSet(rest)) {
      if (rest.length > 0) complete.push(rest);
      rest = [];
    } else if (!isComment(text)) {
      rest.push({ text, start, end: start + text.length });
    }
  }
  return { complete, rest };
}
