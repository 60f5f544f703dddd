import { compileJavaRegex, regexLiteral } from './java-regex.js';

export type Matcher = (text: string) => boolean;

interface Piece {
  readonly character: string;
  readonly escaped: boolean;
}

const NAMED_CLASSES: Readonly<Record<string, string>> = {
  ALPHA: '\\p{Alpha}',
  UPPER: '\\p{Upper}',
  LOWER: '\\p{Lower}',
  DIGIT: '\\d',
  ALNUM: '\\p{Alnum}',
  SPACE: ' ',
  WHITESPACE: '\\s',
};

function pieces(pattern: string, escapeCharacter: string | undefined, special: string): Piece[] {
  if (escapeCharacter !== undefined && [...escapeCharacter].length !== 1)
    throw new Error('ESCAPE takes exactly one character.');
  const result: Piece[] = [];
  const rest = pattern[Symbol.iterator]();
  for (const next of rest) {
    const escaped = next === escapeCharacter;
    const character = escaped ? rest.next().value : next;
    if (character === undefined || (escaped && character !== next && !special.includes(character))) {
      throw new Error(`The ESCAPE character must be followed by itself or one of ${special}`);
    }
    result.push({ character, escaped });
  }
  return result;
}

export function likeMatcher(pattern: string, escapeCharacter?: string): Matcher {
  // The parts between percent signs. Null stands for an underscore.
  const parts: (string | null)[][] = [[]];
  for (const { character, escaped } of pieces(pattern, escapeCharacter, '%_')) {
    if (character === '%' && !escaped) parts.push([]);
    else parts.at(-1)?.push(character === '_' && !escaped ? null : character);
  }

  if (!parts.flat().includes(null)) {
    const [head = '', middle = '', tail = ''] = parts.map((part) => part.join(''));
    if (parts.length === 1) return (text) => text === head;
    if (parts.length === 2 && middle === '') return (text) => text.startsWith(head);
    if (parts.length === 2 && head === '') return (text) => text.endsWith(middle);
    if (parts.length === 3 && head + tail === '') return (text) => text.includes(middle);
  }

  // Taking each part at its first occurrence never loses a match, so nothing is tried twice.
  const finders = parts.map((part, index) => {
    const source = part.map((character) => (character === null ? '.' : regexLiteral(character))).join('');
    return new RegExp(index === parts.length - 1 ? `${source}$` : source, index === 0 ? 'suy' : 'sug');
  });
  return (text) => {
    let position = 0;
    for (const finder of finders) {
      finder.lastIndex = position;
      if (!finder.test(text)) return false;
      position = finder.lastIndex;
    }
    return true;
  };
}

/** As in Flink, a dot stands for any character too. */
export function similarMatcher(pattern: string, escapeCharacter?: string): Matcher {
  let brackets = 0;
  const translated = pieces(pattern, escapeCharacter, '[]()|^-+*_%?{}').map(({ character, escaped }) => {
    if (escaped || character === '\\' || character === '$') return `\\Q${character}\\E`;
    brackets += character === '[' ? 1 : character === ']' ? -1 : 0;
    if (brackets > 0) return character;
    return character === '%' ? '(?s:.*)' : character === '_' ? '(?s:.)' : character;
  });
  const source = translated
    .join('')
    .replace(/\[:(\w+):\]/g, (whole, name: string) => NAMED_CLASSES[name.toUpperCase()] ?? whole);
  const compiled = compileJavaRegex(source) && compileJavaRegex(`\\A(?:${source})\\z`);
  if (!compiled) throw new Error('The pattern of SIMILAR TO is not valid.');
  return (text) => text.search(compiled.regex) === 0;
}
