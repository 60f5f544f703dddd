/** A Java pattern, translated. */
export interface JavaRegex {
  /** Has the `g` flag, so set `lastIndex` before `exec` or `test`. */
  readonly regex: RegExp;
  /** For each group of the Java pattern, from 0, its place in a match. */
  readonly groups: readonly number[];
}

const LINE_END = '\\n\\r\\u0085\\u2028\\u2029';
const WORD = '[\\p{L}\\p{Nd}_]';
const SPACE = '\\t-\\r ';
const BLANK = ' \\t\\xa0\\u1680\\u180e\\u2000-\\u200a\\u202f\\u205f\\u3000';
const END_OF_LAST_LINE = `(?=(?:\\r\\n|[${LINE_END}])?$)`;

/** The members of each class escape. The capital letter is its complement. */
const CLASS_ESCAPES: Readonly<Record<string, string>> = {
  d: '0-9',
  w: '\\w',
  s: SPACE,
  h: BLANK,
  v: `\\v\\f${LINE_END}`,
};
const CONTROL_ESCAPES: Readonly<Record<string, string>> = {
  t: '\t',
  n: '\n',
  r: '\r',
  f: '\f',
  a: '\x07',
  e: '\x1b',
};
const POSITION_ESCAPES: Readonly<Record<string, string>> = {
  A: '^',
  z: '$',
  Z: END_OF_LAST_LINE,
  b: `(?:(?<=${WORD})(?!${WORD})|(?<!${WORD})(?=${WORD}))`,
  B: `(?:(?<=${WORD})(?=${WORD})|(?<!${WORD})(?!${WORD}))`,
  R: `(?:\\r\\n|[\\v\\f${LINE_END}])`,
};
const POSIX_CLASSES = new Map(
  Object.entries({
    Lower: 'a-z',
    Upper: 'A-Z',
    Alpha: 'a-zA-Z',
    Digit: '0-9',
    Alnum: 'a-zA-Z0-9',
    XDigit: '0-9a-fA-F',
    Space: SPACE,
    Blank: ' \\t',
    Punct: '\\x21-\\x2f\\x3a-\\x40\\x5b-\\x60\\x7b-\\x7e',
    Graph: '\\x21-\\x7e',
    Print: '\\x20-\\x7e',
    Cntrl: '\\x00-\\x1f\\x7f',
    javaLowerCase: '\\p{Lowercase}',
    javaUpperCase: '\\p{Uppercase}',
  }),
);
const MAX_GROUP_DEPTH = 200;

/** Valid in Java, but with no counterpart here. Any other error means that Java refuses the pattern too. */
class UnsupportedRegexError extends Error {
  constructor(what: string) {
    super(`${what} in a regular expression is not supported.`);
  }
}

/** A character that means only itself anywhere in a pattern with the `u` or `v` flag. */
export function regexLiteral(character: string): string {
  return /^[A-Za-z0-9]$/.test(character) ? character : `\\u{${character.codePointAt(0)?.toString(16)}}`;
}

function unicodeProperty(name: string): string {
  const bare = name.replace(/^Is/, '');
  for (const candidate of [bare, `Script=${bare}`]) {
    try {
      return new RegExp(`\\p{${candidate}}`, 'v').source;
    } catch {
      // Not known under this spelling.
    }
  }
  throw new UnsupportedRegexError(`\\p{${name}}`);
}

/** Flags are applied here, not left to `RegExp`, because Java's can change in the middle of a pattern. */
class Translator {
  readonly #pattern: string;
  readonly #names = new Map<string, number>();
  #position = 0;
  #flags = '';
  #groupCount = 0;
  #helperCount = 0;
  #depth = 0;

  constructor(pattern: string) {
    const quote = (text: string): string =>
      Array.from(text, (each) => `\\x{${each.codePointAt(0)?.toString(16)}}`).join('');
    this.#pattern = pattern.replace(/\\Q(.*?)(?:\\E|$)|\\./gs, (whole, quoted?: string) =>
      quoted === undefined ? whole : quote(quoted),
    );
  }

  translate(): string {
    const source = this.#sequence();
    if (this.#position < this.#pattern.length) throw new SyntaxError('A ) has no (.');
    return source;
  }

  /** Takes what a sticky expression matches next. */
  #take(expected: RegExp): RegExpExecArray | null {
    expected.lastIndex = this.#position;
    const match = expected.exec(this.#pattern);
    if (match) this.#position = expected.lastIndex;
    return match;
  }

  #nested(read: () => string): string {
    if (++this.#depth > MAX_GROUP_DEPTH)
      throw new UnsupportedRegexError(`Nesting deeper than ${MAX_GROUP_DEPTH}`);
    const source = read();
    this.#depth--;
    return source;
  }

  #sequence(): string {
    let source = '';
    for (;;) {
      if (this.#flags.includes('x')) this.#take(/(?:\s|#.*)*/y);
      if (this.#take(/(?=\)|$)/y)) return source;
      const atom = this.#atom();
      const [, quantifier = '', mode] = this.#take(/([*+?]|\{\d+(?:,\d*)?\})([?+]?)/y) ?? [];
      source += mode === '+' ? this.#atomic(atom + quantifier) : atom + quantifier + (mode ?? '');
    }
  }

  /** A lookahead is never tried again, so capturing inside one makes an atomic group. */
  #atomic(source: string): string {
    const name = `a${this.#helperCount++}`;
    return `(?:(?=(?<${name}>${source}))\\k<${name}>)`;
  }

  #atom(): string {
    const multiline = this.#flags.includes('m');
    if (this.#take(/[*+?{]/y)) throw new SyntaxError('There is nothing to repeat.');
    if (this.#take(/\|/y)) return '|';
    if (this.#take(/\./y)) return this.#flags.includes('s') ? '[\\s\\S]' : `[^${LINE_END}]`;
    if (this.#take(/\^/y)) return multiline ? `(?:(?<=^|[${LINE_END}])(?!$|(?<=\\r)\\n))` : '(?:^)';
    if (this.#take(/\$/y))
      return `(?:${multiline ? `(?=[${LINE_END}]|$)(?!(?<=\\r)\\n)` : END_OF_LAST_LINE})`;
    if (this.#take(/\(/y)) return this.#nested(() => this.#group());
    const [, position] = this.#take(/\\([AzZbBR])/y) ?? [];
    if (position) return `(?:${POSITION_ESCAPES[position]})`;
    const [, number, name = ''] = this.#take(/\\(?:([1-9])|k<(\w+)>)/y) ?? [];
    if (number || name) return `\\k<g${number ?? this.#names.get(name)}>`;
    // Even one character becomes a class: with the `v` flag, Node 20 fails to match `(?:[^a]b)+`.
    return this.#set() ?? `[${this.#range(this.#character())}]`;
  }

  #group(): string {
    const outerFlags = this.#flags;
    const [, on, off = '', end] = this.#take(/\?([idmsuxU]*)(?:-([idmsuxU]*))?([:)])/y) ?? [];
    if (on?.includes('U') || on?.includes('d')) throw new UnsupportedRegexError('The flag U or d');
    if (end) this.#flags = [...(outerFlags + on)].filter((flag) => !off.includes(flag)).join('');
    if (end === ')') return '';

    const [, kind = end && ':'] = (!end && this.#take(/\?([=!>]|<[=!])/y)) || [];
    const [, name] = (!kind && this.#take(/\?<([A-Za-z][A-Za-z0-9]*)>/y)) || [];
    const opening = kind ?? `<g${++this.#groupCount}>`;
    if (name) this.#names.set(name, this.#groupCount);
    const body = this.#sequence();
    if (!this.#take(/\)/y)) throw new SyntaxError('A ( has no ).');
    this.#flags = outerFlags;
    return kind === '>' ? this.#atomic(body) : `(?:(?${opening}${body}))`;
  }

  /** A bracketed class or a class escape, if one comes next. */
  #set(): string | undefined {
    if (this.#take(/\[/y)) return this.#nested(() => this.#bracketed());
    const [, letter, short, long] =
      this.#take(/\\([dwshvDWSHV]|[pP](?=[{A-Z]))(?:(?<=[pP])(?:([A-Z])|\{([^}]*)\}))?/y) ?? [];
    if (!letter) return undefined;
    const property = short ?? long ?? '';
    const members =
      CLASS_ESCAPES[letter.toLowerCase()] ?? POSIX_CLASSES.get(property) ?? unicodeProperty(property);
    return `[${letter < 'a' ? '^' : ''}${members}]`;
  }

  #bracketed(): string {
    const negated = this.#take(/\^/y) ? '^' : '';
    const operands: string[] = [];
    let members = '';
    // A ] that comes first is a member.
    do {
      if (this.#take(/&&/y)) {
        operands.push(members);
        members = '';
      } else {
        members +=
          this.#set() ??
          this.#range(this.#character(), this.#take(/-(?![\][]|\\[dwsp])/iy) ? this.#character() : undefined);
      }
    } while (!this.#take(/\]/y));
    return `[${negated}${[...operands, members]
      .filter(Boolean)
      .map((operand) => `[${operand}]`)
      .join('&&')}]`;
  }

  /** The members of a class for a character or a range. Without the flag `u`, only ASCII letters have a case. */
  #range(first: string, last = first): string {
    const span = (change: (character: string) => string): string => {
      const [from, to] = [change(first), change(last)];
      return from === to ? regexLiteral(from) : `${regexLiteral(from)}-${regexLiteral(to)}`;
    };
    const exact = span(String);
    const cased = this.#flags.includes('u') ? /^(?:\p{Ll}{2}|\p{Lu}{2})$/u : /^(?:[a-z]{2}|[A-Z]{2})$/;
    if (!this.#flags.includes('i') || !cased.test(first + last) || first.toUpperCase().length > 1)
      return exact;
    return span((character) => character.toLowerCase()) + span((character) => character.toUpperCase());
  }

  #character(): string {
    const [, octal, ...hex] = this.#take(/\\(?:0([0-3]?[0-7]{1,2})|x(\p{AHex}{2})|x\{(\p{AHex}+)\})/uy) ?? [];
    const digits = octal ?? hex.find(Boolean);
    if (digits) return String.fromCodePoint(Number.parseInt(digits, octal ? 8 : 16));
    const units = this.#take(/\\u[dD][89abAB]\p{AHex}{2}\\u[dD]\p{AHex}{3}|\\u\p{AHex}{4}/uy);
    if (units) return JSON.parse(`"${units[0]}"`) as string;
    const [, control] = this.#take(/\\c(.)/y) ?? [];
    if (control) return String.fromCharCode(control.charCodeAt(0) ^ 64);

    const [, escaped, plain] = this.#take(/\\(.)|([^\\])/suy) ?? [];
    if (escaped && 'GXN'.includes(escaped)) throw new UnsupportedRegexError(`\\${escaped}`);
    const character =
      plain ?? (/\w/.test(escaped ?? '') && escaped !== '_' ? CONTROL_ESCAPES[escaped ?? ''] : escaped);
    if (character === undefined) throw new SyntaxError('The pattern ends early, or has an unknown escape.');
    return character;
  }
}

/** Undefined for a pattern that Java refuses too. */
export function compileJavaRegex(pattern: string): JavaRegex | undefined {
  try {
    const source = new Translator(pattern).translate();
    const captures = [...source.matchAll(/\(\?<([ag])\d+>/g)];
    const groups = [0, ...captures.flatMap(([, kind], index) => (kind === 'g' ? [index + 1] : []))];
    return { regex: new RegExp(source, 'gv'), groups };
  } catch (error) {
    if (error instanceof UnsupportedRegexError) throw error;
    return undefined;
  }
}
