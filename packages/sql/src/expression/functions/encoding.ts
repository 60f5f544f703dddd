import { createHash } from 'node:crypto';
import { type Long, types } from '@millrace/core';
import { SqlError } from '../../errors.js';
import {
  BYTES,
  cachedArgument,
  type FunctionDefinition,
  type FunctionTable,
  INT,
  keywordAt,
  overloads,
  STRING,
} from '../call/define.js';
import { prepared, signature, simple } from '../call/signature.js';
import { strictCall } from '../call/strict.js';
import { asBuffer, bytesOf } from '../values/strings.js';

interface Charset {
  readonly encode: (text: string) => Uint8Array;
  readonly decode: (bytes: Buffer) => string;
}

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;
const SHA2_LENGTHS = [224, 256, 384, 512];

const decoder = (label: string): Charset['decode'] => {
  return (bytes) => new TextDecoder(label, { ignoreBOM: true }).decode(bytes);
};
const bigEndian = (text: string): Buffer => Buffer.from(text, 'utf16le').swap16();

/** Java's standard charsets, by their names in capitals and without punctuation. */
const CHARSETS: Readonly<Record<string, Charset>> = {
  UTF8: { encode: (text) => Buffer.from(text), decode: (bytes) => bytes.toString() },
  USASCII: {
    encode: (text) => Buffer.from(text.replace(/\P{ASCII}/gu, '?')),
    decode: (bytes) => bytes.toString('latin1').replace(/\P{ASCII}/gu, '\ufffd'),
  },
  ISO88591: {
    encode: (text) => Buffer.from(text.replace(/[\u0100-\u{10ffff}]/gu, '?'), 'latin1'),
    decode: (bytes) => bytes.toString('latin1'),
  },
  UTF16LE: { encode: (text) => Buffer.from(text, 'utf16le'), decode: decoder('utf-16le') },
  UTF16BE: { encode: bigEndian, decode: decoder('utf-16be') },
  UTF16: {
    encode: (text) => bigEndian(text && `\ufeff${text}`),
    decode: (bytes) =>
      new TextDecoder(bytes[0] === 0xff && bytes[1] === 0xfe ? 'utf-16le' : 'utf-16be').decode(bytes),
  },
};

function charset(name: string): Charset {
  const key = name.toUpperCase().replace(/[-_]/g, '');
  const found = CHARSETS[key === 'ASCII' ? 'USASCII' : key === 'LATIN1' ? 'ISO88591' : key];
  if (found) return found;
  throw new Error('The charset must be UTF-8, US-ASCII, ISO-8859-1, UTF-16, UTF-16BE or UTF-16LE.');
}

const digest = (algorithm: string, value: string | Uint8Array): string =>
  createHash(algorithm).update(value).digest('hex');

function hash(algorithm: string, bits: number): FunctionDefinition {
  return simple(['string or bytes'], types.notNull(types.char(bits / 4)), (value) =>
    digest(algorithm, value),
  );
}

const unsigned = (value: Long, radix: number): string =>
  BigInt.asUintN(64, BigInt(value)).toString(radix).toUpperCase();

function isBase64(text: string): boolean {
  return BASE64.test(text) && (text.endsWith('=') ? text.length % 4 === 0 : text.length % 4 !== 1);
}

/** As in Flink, the first of an odd number of digits counts as zero. */
function unhex(text: string): Uint8Array | null {
  if (/[^0-9a-f]/i.test(text)) return null;
  return Buffer.from(text.length % 2 === 0 ? text : `00${text.slice(1)}`, 'hex');
}

export const ENCODING_FUNCTIONS: FunctionTable = {
  MD5: hash('md5', 128),
  SHA1: hash('sha1', 160),
  SHA224: hash('sha224', 224),
  SHA256: hash('sha256', 256),
  SHA384: hash('sha384', 384),
  SHA512: hash('sha512', 512),
  SHA2: signature(['string or bytes', 'integer'], (call) => {
    const problem = 'The length of a SHA2 hash must be 224, 256, 384 or 512.';
    const fixed = keywordAt(call, 1);
    if (fixed !== '' && !SHA2_LENGTHS.includes(Number(fixed))) throw new SqlError(problem, call.at);
    return strictCall(
      call,
      types.notNull(types.varchar(128)),
      ({ fail }) =>
        (value: string | Uint8Array, bits: number) =>
          SHA2_LENGTHS.includes(bits) ? digest(`sha${bits}`, value) : fail(problem),
    );
  }),

  ENCODE: prepared(['string', 'string'], BYTES, (site) => {
    const named = cachedArgument(site, 1, charset);
    return (text, name) => named(name).encode(text);
  }),
  DECODE: prepared(['bytes', 'string'], STRING, (site) => {
    const named = cachedArgument(site, 1, charset);
    return (bytes, name) => named(name).decode(asBuffer(bytes));
  }),
  TO_BASE64: simple(['string or bytes'], STRING, (value) => bytesOf(value).toString('base64')),
  FROM_BASE64: prepared(['string or bytes'], STRING, ({ fail }) => (value) => {
    const text = typeof value === 'string' ? value : asBuffer(value).toString('latin1');
    return isBase64(text) ? Buffer.from(text, 'base64').toString() : fail('The text is not valid Base64.');
  }),

  BIN: simple(['bigint'], STRING, (value) => unsigned(value, 2)),
  HEX: overloads(
    simple(['bigint'], STRING, (value) => unsigned(value, 16)),
    simple(['string'], STRING, (text) => Buffer.from(text).toString('hex').toUpperCase()),
  ),
  UNHEX: simple(['string'], types.bytes, unhex),
  // As in Flink, this is the first byte of the UTF-8 form, signed.
  ASCII: simple(['string'], INT, (text) => (text === '' ? 0 : Buffer.from(text.slice(0, 2)).readInt8())),
  CHR: simple(['bigint'], types.string, (code) =>
    code < 0 ? '' : String.fromCharCode(Number(BigInt(code) % 256n)),
  ),
};
