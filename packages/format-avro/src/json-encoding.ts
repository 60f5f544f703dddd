import { isUtf8 } from 'node:buffer';
import { type ByteWriter, type Long, writeInteger, writeJsonString } from '@millrace/core';
import { formatDouble, formatFloat, toLong } from '@millrace/core/values';
import { presentShape, type Shape } from './shape.js';
import { type Datum, fieldKey, Malformed } from './wire.js';

// Avro's JSON encoding, for the schemas that tables derive. avsc's own goes through JSON.parse and
// JSON.stringify, which round longs and spell floats otherwise than Java does.

type Members = Record<string, Datum>;

/** What a union calls a branch. */
const branchName = (shape: Shape): string => (shape.kind === 'record' ? shape.name : shape.kind);

function writeList<T>(
  out: ByteWriter,
  brackets: string,
  items: readonly T[],
  write: (item: T, index: number) => void,
): void {
  out.text(brackets.charAt(0));
  for (const [index, item] of items.entries()) {
    if (index > 0) out.text(',');
    write(item, index);
  }
  out.text(brackets.charAt(1));
}

function writeMember(out: ByteWriter, key: string, shape: Shape, datum: Datum): void {
  writeJsonString(out, key);
  out.text(':');
  writeAsJson(out, shape, datum);
}

export function writeAsJson(out: ByteWriter, shape: Shape, datum: Datum): void {
  if (datum === null || shape.kind === 'boolean') {
    out.text(String(datum));
  } else if (shape.kind === 'union') {
    writeList(out, '{}', [presentShape(shape) as Shape], (branch) =>
      writeMember(out, branchName(branch), branch, datum),
    );
  } else if (shape.kind === 'record') {
    writeList(out, '{}', shape.fields, (field, index) =>
      writeMember(out, field.name, field.shape, (datum as Members)[fieldKey(index)]),
    );
  } else if (shape.kind === 'map') {
    writeList(out, '{}', datum as Members[], ({ f0, f1 }) => writeMember(out, f0 as string, shape.item, f1));
  } else if (shape.kind === 'array') {
    writeList(out, '[]', datum as Datum[], (item) => writeAsJson(out, shape.item, item));
  } else if (shape.kind === 'float' || shape.kind === 'double') {
    const text = (shape.kind === 'float' ? formatFloat : formatDouble)(datum as number);
    out.text(Number.isFinite(datum) ? text : `"${text}"`);
  } else if (shape.kind === 'int' || shape.kind === 'long') {
    writeInteger(out, datum as Long);
  } else {
    writeJsonString(out, typeof datum === 'string' ? datum : (datum as Buffer).toString('latin1'));
  }
}

// A string is matched only to be passed over. Quoted numbers get an array around them, which no number's place can hold.
const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"?|-?\d[\d.eE+-]*/gs;
const LONG_INTEGER = /^-?[1-9]\d{15,18}$/;

function parseKeepingLongs(text: string): unknown {
  try {
    return JSON.parse(
      text.replace(STRING_OR_NUMBER, (token) => (LONG_INTEGER.test(token) ? `["${token}"]` : token)),
    );
  } catch {
    return undefined;
  }
}

/** The data of a payload: one document, or one on each line. */
export function readAsJson(bytes: Buffer, shape: Shape): Datum[] {
  if (!isUtf8(bytes)) throw new Malformed('the bytes are not valid UTF-8.');
  const text = bytes.toString();
  const whole = parseKeepingLongs(text);
  const documents =
    whole === undefined
      ? text
          .trim()
          .split(/\s*\n\s*/)
          .map(parseKeepingLongs)
      : [whole];
  if (documents.includes(undefined)) throw new Malformed('the text is not JSON.');
  return documents.map((document) => datumOf(document, shape, ''));
}

function numberOf(json: unknown): Long | undefined {
  if (typeof json === 'number') return json;
  const [digits] = Array.isArray(json) ? json : [];
  return typeof digits === 'string' && LONG_INTEGER.test(digits) ? toLong(BigInt(digits)) : undefined;
}

function datumOf(json: unknown, shape: Shape, field: string): Datum {
  const datum = json === undefined ? undefined : attempt(json, shape, field);
  if (datum !== undefined) return datum;
  const branch = branchName(presentShape(shape) ?? shape);
  const wanted = shape.kind === 'union' ? `null or {"${branch}": …}` : `Avro's ${shape.kind}`;
  throw new Malformed(`${field === '' ? 'the record' : `field '${field}'`} must be ${wanted}.`);
}

function attempt(json: unknown, shape: Shape, field: string): Datum {
  const members =
    typeof json === 'object' && json !== null && !Array.isArray(json)
      ? new Map(Object.entries(json))
      : undefined;
  switch (shape.kind) {
    case 'union': {
      const branch = presentShape(shape) as Shape;
      if (json === null) return null;
      return members?.has(branchName(branch))
        ? datumOf(members.get(branchName(branch)), branch, field)
        : undefined;
    }
    case 'record':
      return (
        members &&
        Object.fromEntries(
          shape.fields.map(({ name, shape }, index) => [
            fieldKey(index),
            datumOf(members.get(name), shape, field === '' ? name : `${field}.${name}`),
          ]),
        )
      );
    case 'map':
      return (
        members && Array.from(members, ([key, value]) => ({ f0: key, f1: datumOf(value, shape.item, field) }))
      );
    case 'array':
      return Array.isArray(json) ? json.map((item) => datumOf(item, shape.item, field)) : undefined;
    case 'boolean':
      return typeof json === 'boolean' ? json : undefined;
    case 'float':
    case 'double':
      return typeof json === 'string' && /^(NaN|-?Infinity)$/.test(json) ? Number(json) : numberOf(json);
    case 'int':
    case 'long': {
      const number = numberOf(json);
      return typeof number === 'bigint' || Number.isSafeInteger(number) ? number || 0 : undefined;
    }
    case 'bytes':
      return typeof json === 'string' && !/[\u0100-\uffff]/.test(json)
        ? Buffer.from(json, 'latin1')
        : undefined;
    default:
      return typeof json === 'string' ? json : undefined;
  }
}
