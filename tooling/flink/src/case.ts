import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';

/** A record: UTF-8 text, or bytes. */
export type Payload = string | { readonly hex: string };

interface CaseTable {
  readonly columns: string;
  readonly options: Readonly<Record<string, string>>;
}

/** A query over table `t`, whose result is returned or inserted into `sink`. */
export interface Question {
  readonly query: string;
  readonly source?: CaseTable & { readonly records: readonly Payload[] };
  readonly sink?: CaseTable;
  /** Statements to run first, such as CREATE VIEW or SET. */
  readonly setup?: readonly string[];
  readonly zone?: string;
}

export interface Answer {
  readonly types?: readonly string[];
  /** Each row as the json format writes it. */
  readonly rows?: readonly string[];
  /** Each row's change kind, where the query updates. */
  readonly changes?: readonly string[];
  readonly records?: readonly Payload[];
  readonly error?: string;
  readonly message?: string;
}

/** A question with Flink's answer. The `instead` fields hold Millrace's, where it differs on purpose. */
export interface Case extends Question, Answer {
  readonly instead?: readonly string[];
  readonly insteadTypes?: readonly string[];
  readonly insteadRecords?: readonly Payload[];
  readonly insteadError?: string;
}

export function readCases(path: string): Case[] {
  const lines = readFileSync(path, 'utf8').split('\n');
  return lines.filter((line) => line.trim() !== '').map((line) => JSON.parse(line) as Case);
}

export function payloadBytes(payload: Payload): Buffer {
  return typeof payload === 'string' ? Buffer.from(payload) : Buffer.from(payload.hex, 'hex');
}

export function toPayload(bytes: Buffer, format: string | undefined): Payload {
  return format === 'avro' || format === 'raw' || !isUtf8(bytes)
    ? { hex: bytes.toString('hex') }
    : bytes.toString();
}

/** The statements that come before the query. Both systems offer a connector named `memory` for them. */
export function setupStatements({ source, sink, setup = [] }: Question): string[] {
  const quote = (text: string): string => `'${text.replaceAll("'", "''")}'`;
  const create = (name: string, { columns, options }: CaseTable): string => {
    const pairs = Object.entries({ connector: 'memory', ...options }).map((pair) =>
      pair.map(quote).join(' = '),
    );
    return `CREATE TABLE ${name} (${columns}) WITH (${pairs.join(', ')})`;
  };
  return [...(source ? [create('t', source)] : []), ...(sink ? [create('sink', sink)] : []), ...setup];
}
