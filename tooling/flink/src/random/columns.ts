import fc from 'fast-check';

/** A SQL type, and its values as JSON text. */
export interface ColumnKind {
  readonly type: string;
  readonly json: fc.Arbitrary<string>;
}

const quoted = (text: fc.Arbitrary<string>): fc.Arbitrary<string> => text.map((each) => JSON.stringify(each));
// After 1970, because Flink gets the fields of an earlier timestamp wrong.
const instants = fc
  .date({ min: new Date('1971-01-01'), max: new Date('2200-01-01'), noInvalidDate: true })
  .map((date) => date.toISOString());

function integer(type: string, bits: bigint): ColumnKind {
  const limit = 1n << (bits - 1n);
  return { type, json: fc.oneof(fc.bigInt(-limit, limit - 1n), fc.bigInt(-20n, 20n)).map(String) };
}

function decimal(precision: number, scale: number): ColumnKind {
  const limit = 10n ** BigInt(precision) - 1n;
  const unscaled = fc.oneof(
    fc.bigInt(-limit, limit),
    fc.bigInt(-50n, 50n).map((small) => small * 10n ** BigInt(scale)),
  );
  return { type: `DECIMAL(${precision}, ${scale})`, json: unscaled.map((digits) => `${digits}e-${scale}`) };
}

// Few digits, because Java 17 prints some longer values with a digit more than they need.
const floating = (type: string): ColumnKind => ({
  type,
  json: fc
    .tuple(fc.integer({ min: -9999, max: 9999 }), fc.integer({ min: -8, max: 3 }))
    .map((parts) => parts.join('e')),
});

const characters = fc.oneof(
  fc.constantFrom(...'abcXYZ019 _-.,;"\'\\/#%\n\t'),
  fc.constantFrom('é', 'Ж', '日'),
);

export const SCALARS = {
  flag: { type: 'BOOLEAN', json: fc.boolean().map(String) },
  tiny: integer('TINYINT', 8n),
  small: integer('SMALLINT', 16n),
  whole: integer('INT', 32n),
  big: integer('BIGINT', 64n),
  price: decimal(10, 2),
  wide: decimal(38, 10),
  single: floating('FLOAT'),
  ratio: floating('DOUBLE'),
  words: { type: 'STRING', json: quoted(fc.string({ unit: characters, maxLength: 30, size: 'medium' })) },
  raws: {
    type: 'BYTES',
    json: quoted(fc.uint8Array().map((bytes) => Buffer.from(bytes).toString('base64'))),
  },
  dated: { type: 'DATE', json: quoted(instants.map((iso) => iso.slice(0, 10))) },
  clock: { type: 'TIME', json: quoted(instants.map((iso) => iso.slice(11, 19))) },
  moment: { type: 'TIMESTAMP(3)', json: quoted(instants.map((iso) => iso.slice(0, 23).replace('T', ' '))) },
} satisfies Record<string, ColumnKind>;

export const orNull = (json: fc.Arbitrary<string>): fc.Arbitrary<string> =>
  fc.option(json, { nil: 'null', freq: 8 });

export function rowOf(
  fields: Readonly<Record<string, ColumnKind>>,
): ColumnKind & { readonly columns: string } {
  const entries = Object.entries(fields);
  const columns = entries.map(([name, { type }]) => `${name} ${type}`).join(', ');
  const members = entries.map(([name, { json }]) => orNull(json).map((value) => `"${name}":${value}`));
  return { columns, type: `ROW<${columns}>`, json: fc.tuple(...members).map((pairs) => `{${pairs.join()}}`) };
}
