import { types } from '@millrace/core';
import { toLong } from '@millrace/core/values';
import fc from 'fast-check';

const FIRST_MILLI = Date.parse('0001-01-01T00:00:00Z');
const LAST_MILLI = Date.parse('9999-12-31T23:59:59Z');

export const anyText = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 12 }),
  fc.string({ unit: fc.constantFrom(...'ab,;"\\\n\r\t #é'), maxLength: 40 }),
);

const signed = (bits) => fc.integer({ min: -(2 ** (bits - 1)), max: 2 ** (bits - 1) - 1 });
const millis = fc.integer({ min: FIRST_MILLI, max: LAST_MILLI });
const nanos = (step) =>
  fc
    .tuple(millis, fc.nat(999_999))
    .map(([ms, rest]) => BigInt(ms) * 1_000_000n + BigInt(rest - (rest % step)));

/** Pairs of a type that is not nested and an arbitrary of its values. */
export function scalars({ text = anyText, minBytes = 0, precision = 9 } = {}) {
  const fine = nanos(10 ** (9 - precision));
  const decimals = fc.tuple(fc.integer({ min: 1, max: 38 }), fc.nat(38)).map(([digits, scale]) => {
    const max = 10n ** BigInt(digits) - 1n;
    const round = fc.tuple(fc.integer({ min: -9, max: 9 }), fc.nat(digits - 1));
    const values = fc.oneof(
      fc.bigInt(-max, max),
      round.map(([lead, zeros]) => BigInt(lead) * 10n ** BigInt(zeros)),
    );
    return [types.decimal(digits, Math.min(scale, digits)), values];
  });
  const others = fc.constantFrom(
    [types.boolean, fc.boolean()],
    [types.tinyint, signed(8)],
    [types.smallint, signed(16)],
    [types.int, signed(32)],
    [types.bigint, fc.oneof(fc.maxSafeInteger(), fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n).map(toLong))],
    [types.float, fc.float()],
    [
      types.double,
      fc.oneof(
        fc.double(),
        signed(32).map((cents) => cents / 100),
      ),
    ],
    [types.string, text],
    [types.bytes, fc.uint8Array({ minLength: minBytes })],
    [types.date, millis.map((ms) => Math.floor(ms / 86_400_000))],
    [types.time(3), fc.nat(86_399_999)],
    [types.timestamp(3), millis],
    [types.timestampLtz(3), millis],
    [types.timestamp(precision), fine],
    [types.timestampLtz(precision), fine],
  );
  return fc.oneof({ arbitrary: others, weight: 5 }, decimals);
}

export const orNull = (pairs) =>
  fc
    .tuple(pairs, fc.nat(3))
    .map(([[type, values], dice]) =>
      dice === 0 ? [types.notNull(type), values] : [type, fc.option(values)],
    );

export const arrayOf = (pairs, minLength = 0) =>
  pairs.map(([type, values]) => [types.array(type), fc.array(values, { minLength, maxLength: 3 })]);

const mapOf = (pairs) =>
  pairs.map(([type, values]) => [
    types.map(types.string, type),
    fc.array(fc.tuple(anyText, values), { maxLength: 3 }).map((entries) => new Map(entries)),
  ]);

export const rowOf = (pairs, names = anyText, minLength = 1) =>
  fc
    .uniqueArray(fc.tuple(names, pairs), { selector: ([name]) => name, minLength, maxLength: 5 })
    .map((fields) => [
      types.row(fields.map(([name, [type]]) => ({ name, type }))),
      fc.tuple(...fields.map(([, [, values]]) => values)),
    ]);

/** Rows of any types, nested up to three deep. */
export function nestedRows(leaves, names = anyText) {
  const nest = (inner) => orNull(fc.oneof(leaves, leaves, arrayOf(inner), mapOf(inner), rowOf(inner, names)));
  return rowOf(nest(nest(orNull(leaves))), names);
}

/** A schema with a few rows of it. */
export const tablesOf = (rows) =>
  rows.chain(([rowType, row]) =>
    fc.record({ rowType: fc.constant(rowType), rows: fc.array(row, { minLength: 1, maxLength: 4 }) }),
  );

/** The bytes with a few random cuts, insertions and changes. */
export function mutationsOf(sample, pieces = []) {
  const insertion = fc.oneof(fc.uint8Array({ maxLength: 2 }), fc.constantFrom('', ...pieces));
  return fc
    .array(fc.tuple(fc.nat(sample.length), fc.nat(3), insertion), { minLength: 1, maxLength: 3 })
    .map((edits) =>
      edits.reduce(
        (bytes, [at, cut, added]) =>
          Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + cut)]),
        Buffer.from(sample),
      ),
    );
}
