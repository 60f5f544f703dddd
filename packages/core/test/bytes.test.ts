import fc from 'fast-check';
import { expect, test } from 'vitest';
import { ByteWriter, readText, writeInteger, writeJsonString } from '../src/index.js';

const anyText = fc.oneof(
  fc.string({ maxLength: 200, size: 'max' }),
  fc.array(fc.nat(0xffff)).map((codes) => String.fromCharCode(...codes)),
  fc.stringMatching(/^[a-z ]{60,90}$/),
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
