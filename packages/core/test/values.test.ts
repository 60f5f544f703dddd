import fc from 'fast-check';
import { expect, test } from 'vitest';
import * as values from '../src/values/index.js';

test('calendar arithmetic agrees with Date', () => {
  const property = fc.property(fc.integer({ min: -719_528, max: 2_932_896 }), (epochDay) => {
    const { year, month, day } = values.fromEpochDay(epochDay);
    expect(values.formatDate(epochDay)).toBe(new Date(epochDay * 86_400_000).toISOString().slice(0, 10));
    expect(values.toEpochDay(year, month, day)).toBe(epochDay);
  });
  fc.assert(property, { seed: 1, numRuns: 3000, examples: [[11_016], [11_017], [-1]] });
});

test('timestamps before the epoch round down', () => {
  expect(values.toTimestamp(-1, 999_999_999, 6)).toBe(-1000n);
  expect(values.toTimestamp(-1, 999_999_999, 2)).toBe(-10);
  expect(values.timestampMillis(-1000n)).toBe(-1);
  expect(values.timestampNanoOfSecond(-1000n)).toBe(999_999_000);
  expect(values.timestampNanoOfSecond(-10)).toBe(990_000_000);
});

test('floating values print as in Java', () => {
  expect([1, 9_999_999, 1e7, 0.001, 1e-4, -0].map(values.formatDouble).join(' ')).toBe(
    '1.0 9999999.0 1.0E7 0.001 1.0E-4 -0.0',
  );
  expect([1.1, 3.4028235e38, 1e-45].map(Math.fround).map(values.formatFloat).join(' ')).toBe(
    '1.1 3.4028235E38 1.4E-45',
  );
});

test('floating values keep the extra digits and the even ties of Java 17', () => {
  expect([2 ** 62, 2e23, Number.MIN_VALUE].map(values.formatDouble).join(' ')).toBe(
    '4.6116860184273879E18 1.9999999999999998E23 4.9E-324',
  );
  expect([2 ** 31, 57_082.3125].map(values.formatFloat).join(' ')).toBe('2.14748365E9 57082.312');
});

test('floating values read back as themselves', () => {
  const property = fc.property(fc.double(), fc.float(), (double, float) => {
    expect(Number(values.formatDouble(double))).toBe(double);
    expect(Math.fround(Number(values.formatFloat(float)))).toBe(float);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

test.each([
  ['1.005', 101n],
  ['-1.005', -101n],
  ['5e-3', 1n],
  ['1e-999999999', 0n],
  ['99.995', null],
  ['1e999999999', null],
  ['.', undefined],
  ['1,5', undefined],
])('%s as DECIMAL(4, 2)', (text, expected) => expect(values.parseDecimal(text, 4, 2)).toBe(expected));

test('decimals keep their scale', () => expect(values.formatDecimal(-5n, 3)).toBe('-0.005'));
