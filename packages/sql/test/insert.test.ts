import { describe, expect, test } from 'vitest';
import { Memory, table } from './support/memory.js';

const source = table('t', 'k STRING, n INT');

function filled() {
  const memory = new Memory();
  memory.add('t', ['a', 1], [null, 2], ['long', 3]);
  return memory;
}

test('values are cast to the columns, and unlisted columns are NULL', async () => {
  const memory = filled();
  await memory.run(`${source}${table('out', 'a DECIMAL(12, 1), b AS a + 1, c STRING, d INT')}
    INSERT INTO out (c, a) SELECT k, n FROM t WHERE n = 1;
    INSERT INTO out VALUES (2.25, 'x', NULL), (3, NULL, 4)`);
  expect(memory.rows('out')).toEqual([
    [10n, 'a', null],
    [23n, 'x', null],
    [30n, null, 4],
  ]);
});

test('a static partition fills its column and reaches the connector', async () => {
  const memory = filled();
  await memory.run(`${source} CREATE TABLE out (day INT, k STRING, n INT) PARTITIONED BY (day, k) WITH ('connector' = 'memory');
    INSERT INTO out PARTITION (day = '7') SELECT * FROM t LIMIT 1`);
  expect(memory.rows('out')).toEqual([[7, 'a', 1]]);
  expect(memory.planned.at(-1).staticPartition).toEqual({ day: '7' });
});

test.each([
  ['EXECUTE STATEMENT SET BEGIN', 'END'],
  ['BEGIN STATEMENT SET;', 'END;'],
])('%s reads a shared source once', async (begin, end) => {
  const memory = filled();
  await memory.run(`${source}${table('a', 'k STRING')}${table('b', 'n INT')} CREATE VIEW v AS SELECT n * 10 AS n FROM t;
    ${begin} INSERT INTO a SELECT k FROM t WHERE n = 1; INSERT INTO b SELECT n FROM v; INSERT INTO b SELECT 0; ${end}`);
  expect([memory.reads, memory.rows('a'), memory.rows('b').sort()]).toEqual([
    1,
    [['a']],
    [[0], [10], [20], [30]],
  ]);
  expect(memory.planned.map(({ name }) => name)).toEqual(['t', 'a', 'b']);
});

test.each(['SELECT * FROM t', 'SELECT b AS x, a FROM (SELECT n AS a, k AS b FROM t) WHERE a > 0'])(
  '%s copies no row',
  async (query) => {
    const memory = filled();
    await memory.run(`${source}${table('out', 'k STRING, n INT NOT NULL')} INSERT INTO out ${query}`);
    expect(memory.rows('out')[2]).toBe(memory.rows('t')[2]);
  },
);

test('a value that is not deterministic is worked out once for each row', async () => {
  const rows = await filled().run(`${source} SELECT u = u AS same FROM (SELECT UUID() AS u FROM t)`);
  expect(rows).toEqual([{ same: true }, { same: true }, { same: true }]);
});

describe('constraints', () => {
  const copy = (column) => `${source}${table('out', `k ${column}`)} INSERT INTO out SELECT k FROM t`;

  test.each(['STRING NOT NULL', 'STRING PRIMARY KEY NOT ENFORCED'])(
    'NULL for %s fails the job',
    async (column) => {
      await expect(filled().run(copy(column))).rejects.toThrow(
        "Column 'k' of 'out' is STRING NOT NULL, but a row has NULL for it.",
      );
    },
  );

  test('or on request is dropped and counted', async () => {
    const memory = filled();
    await memory.run(`SET 'table.exec.sink.not-null-enforcer' = 'drop'; ${copy('STRING NOT NULL')}`);
    expect([memory.rows('out'), memory.metrics.total('numNullRecordsDropped')]).toEqual([
      [['a'], ['long']],
      1,
    ]);
  });

  test('lengths are enforced on request', async () => {
    const script = (mode) => `SET 'table.exec.sink.type-length-enforcer' = '${mode}';
      ${table('t', 'k CHAR(2), n INT')}${table('out', 'k CHAR(2)')} INSERT INTO out SELECT k FROM t`;
    const written = async (mode, memory = filled()) =>
      memory.run(script(mode)).then(() => memory.rows('out').flat());
    expect(await written('IGNORE')).toEqual(['a', null, 'long']);
    expect(await written('TRIM_PAD')).toEqual(['a ', null, 'lo']);
    await expect(written('ERROR')).rejects.toThrow('a value of another length');
    await expect(
      filled().run(`SET 'table.exec.sink.type-length-enforcer' = 'ERROR'; ${copy('VARCHAR(2)')}`),
    ).rejects.toThrow('another length');
  });
});

test('EXPLAIN shows the steps and the names of their state, and runs nothing', async () => {
  const memory = filled();
  const lines =
    await memory.run(`${source}${table('out', 'k STRING PRIMARY KEY NOT ENFORCED, c BIGINT', { changelog: 'upsert' })}
    EXPLAIN INSERT INTO out SELECT k, COUNT(*) FROM t WHERE k <> '' GROUP BY k`);
  expect(lines.map(({ plan }) => plan).join('\n')).toMatchInlineSnapshot(`
    "Sink out (memory): upsert
      Turn retractions into upserts
        Enforce column constraints
          Aggregate [COUNT(*) BIGINT] by [k STRING]; state 'out/group-by'
            Select * where (k <> '')
              Source t (memory): k"
  `);
  expect(memory.reads).toBe(0);
});
