import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  ByteWriter,
  Literal,
  readText,
  skipPlainText,
  wordsOf,
  writeInteger,
  writeJsonString,
} from '../src/index.js';

const anyText = fc.oneof(
  fc.string({ maxLength: 200, size: 'max' }),
  fc.array(fc.nat(0xffff)).map((codes) => String.fromCharCode(...codes)),
  fc.stringMatching(/^[a-z ]{60,90}$/),
  fc
    .tuple(fc.nat(99), fc.nat(0x17f), fc.nat(99))
    .map(([a, code, b]) => 'a'.repeat(a) + String.fromCharCode(code) + 'b'.repeat(b)),
);

function written(write, value) {
  const out = new ByteWriter(1);
  write(out, value);
  return out.view().toString();
}

test('JSON strings carry the escapes that Jackson writes', () => {
  expect(written(writeJsonString, 'é€😀"\\/\b\t\n\f\r\x1f\x7f')).toBe(
    '"é€\\uD83D\\uDE00\\"\\\\/\\b\\t\\n\\f\\r\\u001F\x7f"',
  );
});

test('JSON.parse reads back any string', () => {
  const same = (text) => JSON.parse(written(writeJsonString, text)) === text;
  fc.assert(fc.property(anyText, same), { seed: 1, numRuns: 500 });
});

test('integers are written as String writes them', () => {
  const nearPowers = fc.tuple(fc.nat(15), fc.integer({ min: -1, max: 1 })).map(([n, off]) => 10 ** n + off);
  const integers = fc.oneof(fc.integer(), fc.maxSafeInteger(), fc.bigInt(), nearPowers);
  const same = (value) => written(writeInteger, value) === String(value);
  fc.assert(fc.property(integers, same), { seed: 1, numRuns: 2000 });
});

test('readText reads a range as Buffer does', () => {
  const same = (text) => {
    const bytes = Buffer.from(`<${text}>`);
    return readText(bytes, 1, bytes.length - 1) === Buffer.from(text).toString();
  };
  fc.assert(fc.property(anyText, same), { seed: 1, numRuns: 500 });
});

test('a long JSON string is written as its characters are one by one', () => {
  const bare = (text) => written(writeJsonString, text).slice(1, -1);
  const same = (text) => bare(text) === text.split('').map(bare).join('');
  fc.assert(fc.property(anyText, same), { seed: 2, numRuns: 500 });
});

test.each([0x5c, 0x2c, 0x09])(
  'skipPlainText halts just short of each byte that is not plain, or is %i',
  (stop) => {
    for (let byte = 0; byte < 256; byte++) {
      const isPlain = byte >= 0x20 && byte < 0x80 && byte !== 0x22 && byte !== stop;
      const halts = Array.from({ length: 40 }, (_, at) => {
        const bytes = Buffer.alloc(48, ' !~\x7f]').fill(byte, at, at + 1);
        return skipPlainText(wordsOf(bytes), 0, 43, stop);
      });
      expect(halts).toEqual(halts.map((_, at) => (isPlain ? 40 : at - (at % 4))));
    }
  },
);

test('a literal writes its text, and stands only where all of that does', () => {
  const property = fc.property(fc.string({ unit: 'binary', minLength: 4 }), fc.nat(), (text, place) => {
    const literal = new Literal(text);
    const out = new ByteWriter(1);
    out.text('<');
    literal.writeTo(out);
    expect(out.view().toString()).toBe(`<${text}`);
    expect([out.length, out.length - 1].map((end) => literal.standsAt(out.words, 1, end))).toEqual([
      true,
      false,
    ]);
    out.buffer[1 + (place % literal.size)] ^= 1;
    expect(literal.standsAt(out.words, 1, out.length)).toBe(false);
  });
  fc.assert(property, { seed: 1 });
});
