import { ByteWriter, types } from '@millrace/core';
import { describe, expect, test } from 'vitest';
import { debeziumJsonFormatFactory, jsonFormatFactory, jsonResultEncoder } from '../src/table.js';
import { bind } from './support/formats.js';

const columns = { id: types.int, name: types.string };
const json = (options, schema = columns, used = undefined) => bind(jsonFormatFactory, schema, options, used);
const IGNORE = { 'ignore-parse-errors': true };
const ROWS = [
  [1, 'a'],
  [2, 'é'],
];
const OBJECTS = ROWS.map(([id, name]) => ({ id, name }));
const LINES = OBJECTS.map((object) => JSON.stringify(object)).join('\n');

describe('records', () => {
  test('an error names the byte and the nested field, and not the payload', () => {
    const nested = json({}, { r: types.row({ n: types.int }) });
    expect(() => nested.read('{}', '{"r":{"n":"secret"}}')).toThrow(
      /^Cannot read json at byte 10, field 'r.n': the value is no INT\.(?!.*secret)/,
    );
  });

  test('what is ignored is counted, and logged ever more rarely', () => {
    const format = json(IGNORE);
    const rows = format.read(...Array(25).fill('{"id":1,'), '{"id":"x","name":"a"}', `oops\n${LINES}`);
    expect(rows).toEqual([[null, 'a'], ...ROWS]);
    expect([format.metrics.total('numRowsSkipped'), format.metrics.total('numFieldsNulled')]).toEqual([
      26, 1,
    ]);
    expect(format.warnings.map((warning) => warning.split(' in ')[0])).toEqual([
      'Skipped a row (1 so far)',
      'Skipped a row (10 so far)',
      'Read NULL (1 so far)',
    ]);
  });

  test('NOT NULL refuses a null or a missing key, and then the whole row is what can be skipped', () => {
    const schema = { id: types.notNull(types.int) };
    expect(() => json({}, schema).read('{}')).toThrow(/field 'id'.*NOT NULL/);
    expect(json(IGNORE, schema).read('[{"id":null},{"id":"x"},{"id":3}]')).toEqual([[3]]);
  });

  test('an unused column is checked, but an unused string is not built', () => {
    const format = json({}, columns, [false, false]);
    expect(format.read('{"id":1,"name":"a"}')).toEqual([[1, null]]);
    expect(() => format.read('{"id":"x"}')).toThrow("field 'id'");
    expect(() => format.read(Buffer.from('{"name":"\xe9"}', 'latin1'))).toThrow('not valid text');
  });

  test('a loss that Flink makes in silence draws a warning in a record, and stops a file', async () => {
    for (const [text, message] of [
      ['{"N":1}', "'json.case-sensitive'"],
      ['{"n":100}', 'too many digits'],
    ]) {
      const format = json({}, { n: types.decimal(2, 0) });
      expect(format.read(text)).toEqual([[null]]);
      expect(format.warnings).toEqual([expect.stringContaining(message)]);
      await expect(format.readFile(text)).rejects.toThrow(message);
    }
  });

  test('case-sensitive says what a key in another case means, and the exact key wins', async () => {
    expect(await json({ 'case-sensitive': false }).readFile('{"ID":1,"NAME":"x","name":"a"}')).toEqual([
      [1, 'a'],
    ]);
    expect(await json({ 'case-sensitive': true }).readFile('{"ID":1,"name":"a"}')).toEqual([[null, 'a']]);
  });

  test('text after an object is an error if it may hold a row', () => {
    expect(() => json().read('{"id":1} x {"id":2}')).toThrow('expected an object');
  });

  test('nesting and numbers past their limits are refused', () => {
    const nested = (depth) => `{"name":${'['.repeat(depth)}${']'.repeat(depth)}}`;
    expect(json().read(nested(1000))).toHaveLength(1);
    expect(() => json().read(nested(1_000_000))).toThrow('more than 1000 deep');
    expect(() => json().read(`{"id":${'1'.repeat(1001)}}`)).toThrow('longer than 1000');
  });

  test('patterns read other spellings, besides the standard one', () => {
    const schema = { d: types.date, t: types.time(), ts: types.timestamp(3), z: types.timestampLtz(3) };
    const format = json(
      {
        'date-format.pattern': 'dd.MM.yyyy',
        'time-format.pattern': 'h:mm a',
        'timestamp-format.pattern': 'yyyy/MM/dd HH:mmXXX',
      },
      schema,
    );
    const [spelled, standard] = format.read(
      '{"d":"02.01.1970","t":"1:00 PM","ts":"1970/01/01 01:00Z","z":"1970/01/01 01:00+01:00"}',
      '{"d":"1970-01-02","t":"13:00:00","ts":"1970-01-01 01:00:00","z":"1970-01-01 00:00:00Z"}',
    );
    expect(spelled).toEqual([1, 46_800_000, 3_600_000, 0]);
    expect(standard).toEqual(spelled);
    expect(() => json({ 'date-format.pattern': "'open" }, schema).read('{}')).toThrow(
      "'json.date-format.pattern'",
    );
  });

  test('a NULL map key is refused, or written as the literal', () => {
    const schema = { m: types.map(types.string, types.int) };
    const row = [new Map([[null, 1]])];
    expect(() => json({}, schema).write(row)).toThrow(/field 'm'.*'json.map-null-key.mode'/);
    expect(json({ 'map-null-key.mode': 'LITERAL', 'map-null-key.literal': 'k' }, schema).write(row)).toBe(
      '{"m":{"k":1}}',
    );
  });

  test("a query's result may have maps with any keys", () => {
    const out = new ByteWriter();
    const rowType = types.row({ m: types.map(types.int, types.int), s: types.multiset(types.date) });
    jsonResultEncoder(rowType).encode([new Map([[1, 2]]), new Map([[0, 3]])], out);
    expect(out.view().toString()).toBe('{"m":{"1":2},"s":{"1970-01-01":3}}');
  });
});

describe('files', () => {
  const utf16 = (text) => Buffer.from(text, 'utf16le');

  test.each([
    ['lines with CRLF and empty lines', `\r\n${LINES.replace('\n', '\r\n\r\n')}\r\n`],
    ['one array', JSON.stringify(OBJECTS)],
    ['a pretty array', JSON.stringify(OBJECTS, null, 2)],
    ['pretty objects', OBJECTS.map((object) => JSON.stringify(object, null, 2)).join('\n')],
    ['a UTF-8 mark', `\uFEFF${LINES}`],
    ['UTF-16 with a mark', utf16(`\uFEFF${LINES}`)],
    ['big-endian UTF-16 without one', utf16(LINES).swap16()],
  ])('%s', async (_, content) => {
    expect(await json().readFile(content)).toEqual(ROWS);
    expect(await json().readFile(content, 1)).toEqual(ROWS);
  });

  test('a legacy code page is refused with the option that reads it', async () => {
    const content = Buffer.from(LINES, 'latin1');
    await expect(json().readFile(content, 3)).rejects.toThrow(/line 2, field 'name'.*'json.charset'/);
    expect(await json({ charset: 'windows-1252' }).readFile(content)).toEqual(ROWS);
  });

  test('a line that is cut off costs only itself', async () => {
    const format = json(IGNORE);
    expect(await format.readFile(`{"id":\n{"name":"x\n${LINES}\n{"id":3`)).toEqual(ROWS);
    expect(format.warnings.at(-1)).toBe('Rows skipped: 3. Fields read as NULL: 0.');
  });

  test('a broken or unfinished array is never half read in silence', async () => {
    await expect(json(IGNORE).readFile('[{"id":1},\n{id},{"id":3}]')).rejects.toThrow('line 2');
    await expect(json().readFile('[{"id":1},')).rejects.toThrow('the rest of the array');
  });

  test('rows wrapped in another object draw a warning', async () => {
    const format = json();
    await format.readFile(JSON.stringify({ data: OBJECTS }));
    expect(format.warnings).toEqual([expect.stringContaining('no key of the object')]);
  });

  test('a record past the size limit is refused', async () => {
    const endless = Buffer.alloc(65 * 2 ** 20, 'a').fill('{"id":"', 0, 7);
    await expect(json().readFile(endless, endless.length)).rejects.toThrow('longer than 64 MiB');
  }, 60_000);
});

describe('debezium-json', () => {
  const debezium = (options) => bind(debeziumJsonFormatFactory, columns, options);
  const update = { before: OBJECTS[0], after: OBJECTS[1], op: 'u' };

  test('an update is two rows, and a tombstone none', () => {
    expect(debezium().decode(JSON.stringify(update), '')).toMatchObject({
      records: ROWS,
      kinds: ['-U', '+U'],
    });
  });

  test('events of the other wrapping name the option', () => {
    const wrapped = JSON.stringify({ schema: {}, payload: update });
    expect(debezium({ 'schema-include': true }).read(wrapped)).toEqual(ROWS);
    expect(() => debezium().read(wrapped)).toThrow("'debezium-json.schema-include' = 'true'");
    expect(() => debezium({ 'schema-include': true }).read(JSON.stringify(update))).toThrow("= 'false'");
  });

  test('half an update is never emitted', () => {
    expect(debezium(IGNORE).read(JSON.stringify({ ...update, after: null }))).toEqual([]);
  });

  test("it takes json's options under its own name", () => {
    const options = { 'timestamp-format.standard': 'ISO-8601', 'encode.decimal-as-plain-number': true };
    const format = bind(
      debeziumJsonFormatFactory,
      { t: types.timestamp(3), n: types.decimal(5, 1) },
      options,
    );
    expect(format.write([0, 1000n], '-D')).toBe(
      '{"before":{"t":"1970-01-01T00:00:00","n":100.0},"after":null,"op":"d"}',
    );
  });
});
