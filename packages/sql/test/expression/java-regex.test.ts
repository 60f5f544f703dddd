import fc from 'fast-check';
import { expect, it } from 'vitest';
import { compileJavaRegex } from '../../src/expression/values/java-regex.js';

function firstMatch(pattern: string, text: string) {
  const compiled = compileJavaRegex(pattern);
  const match = compiled?.regex.exec(text);
  return match && compiled?.groups.map((place) => match[place]);
}

const atom = fc.constantFrom(
  'a',
  'b',
  '1',
  '.',
  '\\.',
  '\\d',
  '\\D',
  '\\w',
  '\\W',
  '\\S',
  '[ab]',
  '[^a]',
  '[^\\d.]',
  '[\\Wa]',
  '[^\\W1]',
);
const quantifier = fc.constantFrom('', '', '+', '*', '?', '+?', '{2}', '{1,3}');
const { sequence } = fc.letrec<{ term: string; sequence: string }>((tie) => ({
  term: fc.oneof(
    { maxDepth: 2 },
    atom,
    tie('sequence').map((body) => `(${body})`),
    tie('sequence').map((body) => `(?:${body}|b)`),
  ),
  sequence: fc
    .array(fc.tuple(tie('term'), quantifier), { minLength: 1, maxLength: 3 })
    .map((terms) => terms.flat().join('')),
}));

it('agrees with RegExp on the syntax that both share', () => {
  const texts = fc.string({ unit: fc.constantFrom('a', 'b', '1', '.', ' '), maxLength: 6 });
  const property = fc.property(sequence, texts, (pattern, text) => {
    expect(firstMatch(pattern, text)).toEqual(new RegExp(pattern).exec(text)?.slice() ?? null);
  });
  fc.assert(property, { seed: 1, numRuns: 1000 });
});

it.each([
  ['a++(a)', 'aaa', null],
  ['(?>(a)+)(b)', 'aab', ['aab', 'a', 'b']],
  ['(?i)[a-c]+(?-i)D', 'AbcdaD', ['aD']],
  ['(?iu)é', 'É', ['É']],
  ['(?m)^b$', 'a\r\nb\r\nc', ['b']],
  ['a$', 'a\n', ['a']],
  ['(?<n>.)\\k<n>', 'abb', ['bb', 'b']],
  ['(?:[a-z&&[^b]]1)+', 'b1a1c1', ['a1c1']],
  ['(?:[^1]b)+', 'abab', ['abab']],
  ['[^a[b]]', 'abc', ['c']],
  ['\\x41\\u0042\\0103\\-\\Q(*\\E', 'ABC-(*', ['ABC-(*']],
  ['a)', 'a', undefined],
  ['[a', 'a', undefined],
])('reads %s as Java does', (pattern, text, expected) => {
  expect(firstMatch(pattern, text)).toEqual(expected);
});
