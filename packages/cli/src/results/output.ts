import type { ResultOutput } from '@millrace/sql';
import { jsonLines } from './json-lines.js';
import { Printer } from './printer.js';
import { plainText, table } from './table.js';

/** A table on a terminal, and JSON lines anywhere else. */
export const printResults: ResultOutput = ({ kind, rowType, changelog }) => {
  if (kind === 'explain') return new Printer(plainText);
  return new Printer((process.stdout.isTTY ? table : jsonLines)(rowType, changelog !== 'append'));
};
