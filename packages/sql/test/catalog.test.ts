import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { types } from '@millrace/core';
import { describe, expect, test } from 'vitest';
import { defineFunction } from '../src/index.js';
import { Memory, refusal, table, temporaryFolder } from './support/memory.js';

const names = async (script) => (await new Memory().run(script)).map((row) => Object.values(row)[0]);

const base = `CREATE TABLE base (
  id INT COMMENT 'the key', ts TIMESTAMP(3), twice AS id * 2, place BIGINT METADATA FROM 'batch' VIRTUAL,
  WATERMARK FOR ts AS ts - INTERVAL '1' SECOND, PRIMARY KEY (id) NOT ENFORCED
) COMMENT 'all parts' PARTITIONED BY (id) WITH ('connector' = 'memory', 'log' = 'a');\n`;

test('DESCRIBE shows every part of a table', async () => {
  expect((await new Memory().run(`${base} DESCRIBE base`)).map(Object.values)).toEqual([
    ['id', 'INT', false, 'PRI(id)', null, null, 'the key'],
    ['ts', 'TIMESTAMP(3) *ROWTIME*', true, null, null, "ts - INTERVAL '1' SECOND", null],
    ['twice', 'INT', false, null, 'AS id * 2', null, null],
    ['place', 'BIGINT', true, null, "METADATA FROM 'batch' VIRTUAL", null, null],
  ]);
  expect(await names(`${base} CREATE VIEW v (a, b) AS SELECT id, ts FROM base; DESC v`)).toEqual(['a', 'b']);
});

test('computed and metadata columns are read, and only the metadata in use is asked for', async () => {
  const memory = new Memory();
  memory.add('t', [1]);
  memory.add('t', [2]);
  const t = table(
    't',
    "place STRING METADATA FROM 'batch', twice AS n * 2, log STRING METADATA VIRTUAL, n INT",
  );
  expect(await memory.run(`${t} SELECT * FROM t WHERE n = 2`)).toEqual([
    { place: '1', twice: 4, log: 't', n: 2 },
  ]);
  expect(await memory.run(`${t} SELECT log FROM t LIMIT 1`)).toEqual([{ log: 't' }]);
  expect(memory.planned.map(({ metadata }) => metadata)).toEqual([['batch', 'log'], ['log']]);
  expect((await refusal(table('t', 'bach INT METADATA'))).reason).toContain(
    "no metadata 'bach'. Did you mean 'batch'?",
  );
  expect((await refusal(`${t} INSERT INTO t VALUES (1)`)).reason).toContain('Declare it VIRTUAL');
});

describe('LIKE', () => {
  test('takes everything, and lets options be overwritten', async () => {
    const memory = new Memory();
    memory.add('b', [1, 0, 'x']);
    const rows = await memory.run(
      `${base} CREATE TABLE t (more STRING) WITH ('log' = 'b') LIKE base; SELECT id, twice, place, more FROM t`,
    );
    expect(rows).toMatchObject([{ id: 1, twice: 2, more: 'x' }]);
    expect(memory.planned[0]).toMatchObject({ name: 't', primaryKey: ['id'], partitionedBy: ['id'] });
  });

  test('follows its rules', async () => {
    expect(
      await names(`${base} CREATE TABLE t LIKE base (EXCLUDING ALL INCLUDING GENERATED); DESCRIBE t`),
    ).toEqual(['id', 'ts', 'twice']);
    const [, , twice] = await new Memory().run(
      `${base} CREATE TABLE t (twice AS id + id) LIKE base (OVERWRITING GENERATED); DESCRIBE t`,
    );
    expect(twice.extras).toBe('AS id + id');
  });

  test.each([
    ['(id INT) LIKE base', "already has a column named 'id'"],
    ['(twice AS 1) LIKE base', 'OVERWRITING GENERATED'],
    ['(WATERMARK FOR ts AS ts) LIKE base', 'OVERWRITING WATERMARKS'],
    ['(PRIMARY KEY (ts) NOT ENFORCED) LIKE base', 'EXCLUDING CONSTRAINTS'],
    ["WITH ('log' = 'b') LIKE base (INCLUDING OPTIONS)", "the option 'log'"],
    ['LIKE base (OVERWRITING PARTITIONS)', 'OVERWRITING applies only to'],
  ])('refuses %s', async (rest, message) => {
    expect((await refusal(`${base} CREATE TABLE t ${rest}`)).reason).toContain(message);
  });

  test('may complete a table that lacks required options', async () => {
    const script =
      "CREATE TABLE a (n INT) WITH ('connector' = 'filesystem'); CREATE TABLE b WITH ('path' = '/x', 'format' = 'json') LIKE a";
    expect((await new Memory().environment().plan(script)).jobs).toEqual([]);
  });
});

test('a temporary table hides a permanent one until it is dropped', async () => {
  const both =
    'CREATE TABLE t (a INT); CREATE TEMPORARY TABLE t (b INT); CREATE TABLE IF NOT EXISTS t (c INT);';
  expect(await names(`${both} DESCRIBE t`)).toEqual(['b']);
  expect(await names(`${both} DROP TEMPORARY TABLE t; DESCRIBE t`)).toEqual(['a']);
  expect((await refusal(`${both} DROP TABLE t`)).reason).toBe("'t' is dropped with DROP TEMPORARY TABLE.");
});

test('SHOW and DROP', async () => {
  const all = 'CREATE TABLE b1 (a INT); CREATE TABLE a1 (a INT); CREATE VIEW b2 AS SELECT 1;';
  expect(await names(`${all} SHOW TABLES`)).toEqual(['a1', 'b1', 'b2']);
  expect(await names(`${all} SHOW VIEWS`)).toEqual(['b2']);
  expect(await names(`${all} SHOW TABLES NOT LIKE 'b_'`)).toEqual(['a1']);
  expect(await names(`${all} DROP TABLE a1; DROP VIEW b2; DROP TABLE IF EXISTS c; SHOW TABLES`)).toEqual([
    'b1',
  ]);
  expect((await refusal(`${all} DROP TABLE b2`)).reason).toContain('DROP VIEW');
  expect((await refusal('DROP TABLE c')).reason).toContain("Unknown table 'c'");
});

describe('SET', () => {
  const hour = "SELECT DATE_FORMAT(TO_TIMESTAMP_LTZ(0, 3), 'HH')";

  test('holds until RESET, which goes back to what the environment was given', async () => {
    expect(await names(`SET 'table.local-time-zone' = 'Asia/Tokyo'; ${hour}`)).toEqual(['09']);
    expect(await names(`SET table.local-time-zone=Asia/Tokyo; ${hour}`)).toEqual(['09']);
    expect(
      await names(`SET 'table.local-time-zone' = 'Asia/Tokyo'; RESET 'table.local-time-zone'; ${hour}`),
    ).toEqual(['00']);
    expect(await names(`SET 'table.local-time-zone' = 'Asia/Tokyo'; RESET; ${hour}`)).toEqual(['00']);
  });

  test('lists the settings, with the latest spelling of each', async () => {
    expect(await names("SET 'restart-strategy' = 'fixed-delay'; SET")).toEqual([
      'restart-strategy',
      'table.local-time-zone',
    ]);
  });

  test("reports Flink's keys that mean nothing here, and refuses unknown ones", async () => {
    const memory = new Memory();
    await memory.run("SET 'parallelism.default' = '4'");
    expect(memory.warnings).toEqual([
      "'parallelism.default' is a setting of Flink's that has no effect here.",
    ]);
    expect(() => memory.environment({ configuration: { 'restart-strategy.typ': 'none' } })).toThrow(
      "Did you mean 'restart-strategy.type'?",
    );
  });

  test('takes a switch to other semantics only in the position that it has here', async () => {
    expect(await new Memory().run("SET 'table.sql-dialect' = 'DEFAULT'; SELECT 1 AS n")).toEqual([{ n: 1 }]);
    expect((await refusal("SET 'table.sql-dialect' = 'hive'")).reason).toContain(
      "supported only as 'default'",
    );
  });
});

describe('functions', () => {
  const shout = defineFunction({
    arguments: [types.string],
    returns: types.string,
    evaluate: (text) => `${text}!`,
  });

  test('are registered in code', async () => {
    const result = await new Memory()
      .environment({ functions: { shout } })
      .executeSql("SELECT SHOUT('a') AS v");
    expect(await result.collect()).toEqual([{ v: 'a!' }]);
    expect(() => new Memory().environment({ functions: { shout: { evaluate: () => 1 } } })).toThrow(
      'defineFunction',
    );
  });

  test('are loaded by CREATE FUNCTION, and dropped', async () => {
    const module = join(temporaryFolder(), 'functions.mjs');
    writeFileSync(module, 'export const shout = globalThis.shoutForTest; export const other = 1;');
    globalThis.shoutForTest = shout;
    const create = `CREATE TEMPORARY FUNCTION loud AS '${module}#shout';`;
    expect(await names(`${create} SELECT loud('a')`)).toEqual(['a!']);
    expect((await refusal(`${create} DROP TEMPORARY FUNCTION loud; SELECT loud('a')`)).reason).toContain(
      'loud is unknown',
    );
    expect((await refusal(`CREATE FUNCTION f AS '${module}#other'`)).reason).toContain('defineFunction');
  });
});
