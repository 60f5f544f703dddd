import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { type Case, type Question, readCases } from '../case.js';
import { difference } from '../compare.js';
import { Flink } from '../flink-answer.js';
import { millraceAnswer } from '../millrace-answer.js';
import { expressionQuestions } from '../random/expressions.js';
import { rowQuestions } from '../random/rows.js';
import type { Check } from './check.js';

const FIXTURES = fileURLToPath(new URL('../../../../packages/sql/test/fixtures/flink', import.meta.url));

/** Asks both systems. With `record`, Flink's answers are written to the fixture that `npm test` reads. */
async function* compareCases(file: string, cases: readonly Case[], record: boolean): Check {
  using flink = new Flink();
  const answered: Case[] = [];
  for (const [index, { types, rows, changes, records, error, message, ...question }] of cases.entries()) {
    const fresh = { ...question, ...(await flink.answer(question)) };
    answered.push({ ...fresh, message: undefined });
    yield {
      subject: `${file}:${index + 1} ${question.query}`,
      problem: difference(fresh, await millraceAnswer(question)),
    };
  }
  if (record)
    writeFileSync(join(FIXTURES, file), answered.map((each) => `${JSON.stringify(each)}\n`).join(''));
}

export async function* corpus(record: boolean, only?: string): Check {
  for (const file of readdirSync(FIXTURES).filter(
    (name) => name.endsWith('.jsonl') && name.includes(only ?? ''),
  )) {
    yield* compareCases(file, readCases(join(FIXTURES, file)), record);
  }
}

export function randomCases(record: boolean, seed: number, count: number): Check {
  const sample = (questions: fc.Arbitrary<Question>): Question[] =>
    fc.sample(questions, { seed, numRuns: count });
  return compareCases('random.jsonl', [...sample(rowQuestions), ...sample(expressionQuestions)], record);
}
