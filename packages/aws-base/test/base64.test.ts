import { ByteWriter } from '@millrace/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readBase64, writeBase64 } from '../src/index.js';

const bytes = fc.uint8Array({ maxLength: 600, size: 'max' });

function read(text) {
  const out = new ByteWriter(4);
  out.text('>');
  const isValid = readBase64(out, Buffer.from(`"${text}"`, 'latin1'), 1, text.length + 1);
  return { isValid, bytes: Buffer.from(out.view().subarray(1)) };
}

test("a range is written as Node's base64", () => {
  const property = fc.property(bytes, (data) => {
    const out = new ByteWriter(4);
    out.text('>');
    writeBase64(out, Uint8Array.of(9, ...data, 9), 1, data.length + 1);
    expect(out.view().toString()).toBe(`>${Buffer.from(data).toString('base64')}`);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test('a large range is written in pieces that join up', () => {
  const data = Buffer.from(Array.from({ length: 150_001 }, (_, index) => index * 31));
  const out = new ByteWriter(4);
  writeBase64(out, data);
  expect(out.view().toString()).toBe(data.toString('base64'));
});

test('base64 is read back, with or without escaped slashes', () => {
  const property = fc.property(bytes, fc.constantFrom('/', '\\/'), (data, slash) => {
    const text = Buffer.from(data).toString('base64').replaceAll('/', slash);
    expect(read(text)).toEqual({ isValid: true, bytes: Buffer.from(data) });
  });
  fc.assert(property, { seed: 2, numRuns: 500 });
});

test.each(['A', 'AAA', 'A*AA', 'AA=A', '=AAA', 'A===', 'AA==AAAA', 'AAA\xe9', 'AA A'])(
  'an ending of %j is refused, in short and in long text',
  (ending) => {
    for (const start of ['', 'QUJD'.repeat(100)]) {
      expect(read(start + ending)).toEqual({ isValid: false, bytes: Buffer.alloc(0) });
    }
  },
);
