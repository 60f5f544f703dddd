import { types } from '@millrace/core';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  csvFormatFactory,
  debeziumJsonFormatFactory,
  jsonFormatFactory,
  rawFormatFactory,
} from '../src/table.js';
import { anyText, arrayOf, nestedRows, orNull, rowOf, scalars, tablesOf } from './support/arbitraries.js';
import { bind } from './support/formats.js';

const RUNS = { seed: 6, numRuns: 200 };
const chunkSizes = fc.integer({ min: 1, max: 50 });

test('json gives back the rows of any schema, from records and from files', async () => {
  const options = fc.record({
    'timestamp-format.standard': fc.constantFrom('SQL', 'ISO-8601'),
    'encode.decimal-as-plain-number': fc.boolean(),
    'encode.ignore-null-fields': fc.boolean(),
    'decode.json-parser.enabled': fc.boolean(),
    'case-sensitive': fc.constant(true),
    charset: fc.constantFrom('UTF-8', 'UTF-8', 'UTF-16', 'UTF-32'),
  });
  const property = fc.asyncProperty(
    tablesOf(nestedRows(scalars())),
    options,
    chunkSizes,
    async ({ rowType, rows }, given, size) => {
      const json = bind(jsonFormatFactory, rowType, given);
      expect(json.read(...rows.map((row) => json.encode(row)))).toEqual(rows);
      expect(await json.readFile(json.writeFile(rows), size)).toEqual(rows);
    },
  );
  await fc.assert(property, RUNS);
});

test('csv gives back the rows of any schema that it can hold, in any dialect', async () => {
  // Csv has no way to tell an empty element from none, or to escape the delimiter of elements.
  const elements = scalars({ text: fc.stringMatching(/^[a-z][a-z ,"\n]*$/), minBytes: 1 });
  const nested = fc.oneof(arrayOf(elements), rowOf(orNull(elements), anyText, 2));
  const columns = fc.oneof({ arbitrary: orNull(scalars()), weight: 3 }, nested);
  const options = fc.record(
    {
      'null-literal': fc.constant('<nil>'),
      header: fc.boolean(),
      'field-delimiter': fc.constantFrom('\\t', '|', '§'),
      'quote-character': fc.constantFrom("'", 'þ'),
      'escape-character': fc.constant('\\'),
      'decimal-separator': fc.constant(','),
      'write-bigdecimal-in-scientific-notation': fc.boolean(),
    },
    { requiredKeys: ['null-literal', 'header'] },
  );
  const tables = tablesOf(rowOf(columns, fc.stringMatching(/^[a-z]{1,8}$/)));
  const property = fc.asyncProperty(tables, options, chunkSizes, async ({ rowType, rows }, given, size) => {
    const records = bind(csvFormatFactory, rowType, { ...given, header: false });
    expect(records.read(...rows.map((row) => records.encode(row)))).toEqual(rows);
    const files = bind(csvFormatFactory, rowType, given);
    expect(await files.readFile(files.writeFile(rows), size)).toEqual(rows);
  });
  await fc.assert(property, RUNS);
});

test('debezium-json gives back inserts and deletes', () => {
  const property = fc.property(tablesOf(nestedRows(scalars())), ({ rowType, rows: [row] }) => {
    const debezium = bind(debeziumJsonFormatFactory, rowType);
    const batch = debezium.decode(...['+I', '-U', '+U', '-D'].map((kind) => debezium.encode(row, kind)));
    expect(batch.records).toEqual([row, row, row, row]);
    expect(batch.kinds).toEqual(['+I', '-D', '+I', '-D']);
  });
  fc.assert(property, { ...RUNS, numRuns: 50 });
});

test('raw gives back each type that it can hold', () => {
  const columns = scalars().filter(([type]) => !/DECIMAL|DATE|TIME/.test(type.kind));
  const cases = columns.chain(([type, values]) => fc.tuple(fc.constant(type), values));
  const options = fc.record({
    endianness: fc.constantFrom('big-endian', 'little-endian'),
    charset: fc.constantFrom('UTF-8', 'UTF-16', 'UTF-16LE'),
  });
  const property = fc.property(cases, options, ([type, value], given) => {
    const raw = bind(rawFormatFactory, types.row({ v: type }), given);
    expect(raw.read(raw.encode([value]))).toEqual([[value]]);
  });
  fc.assert(property, RUNS);
});
