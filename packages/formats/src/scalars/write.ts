import { type ByteWriter, type DataType, writeDigits, writeInteger } from '@millrace/core';
import {
  formatDate,
  formatDecimal,
  formatDouble,
  formatFloat,
  MILLIS_PER_DAY,
  timestampMillis,
  timestampNanoOfSecond,
} from '@millrace/core/values';
import { COLON, DOT, LETTER_T, LETTER_Z, SPACE, ZERO } from '../text/ascii.js';
import type { ValueWriter } from './scalar.js';

export interface Notation {
  readonly iso: boolean;
  readonly plainDecimals: boolean;
}

/** The writer of a type that is not nested: its bare text, with no quotes or escapes. */
export function scalarWriter(type: DataType, { iso, plainDecimals }: Notation): ValueWriter {
  switch (type.kind) {
    case 'CHAR':
    case 'VARCHAR':
      return (out, value) => out.text(value as string);
    case 'BINARY':
    case 'VARBINARY':
      return (out, value) => {
        const { buffer, byteOffset, length } = value as Uint8Array;
        out.text(Buffer.from(buffer, byteOffset, length).toString('base64'));
      };
    case 'BOOLEAN':
      return (out, value) => out.text(value ? 'true' : 'false');
    case 'FLOAT':
      return (out, value) => out.text(formatFloat(value as number));
    case 'DOUBLE':
      return (out, value) => out.text(formatDouble(value as number));
    case 'DECIMAL':
      return plainDecimals
        ? (out, value) => out.text(formatDecimal(value as bigint, type.scale))
        : (out, value) => out.text(shortestDecimal(String(value), type.scale));
    case 'DATE':
      return dateWriter();
    case 'TIME':
      return (out, value) =>
        writeClock(out, Math.floor((value as number) / 1000), ((value as number) % 1000) * 1e6);
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return timestampWriter(iso ? LETTER_T : SPACE, type.kind === 'TIMESTAMP_LTZ');
    default:
      return writeInteger as ValueWriter;
  }
}

/** Whether the type's text is a word rather than a number or a truth value, and so may need quotes. */
export function isTextual({ kind }: DataType): boolean {
  return /CHAR|BINARY|^DATE|^TIME/.test(kind);
}

/** A decimal as Java's BigDecimal prints it once trailing zeros are stripped: `1E+2`, `1.5`, `1.23E-8`. */
export function shortestDecimal(unscaled: string, scale: number): string {
  const sign = unscaled.startsWith('-') ? '-' : '';
  let end = unscaled.length;
  while (end > sign.length && unscaled.charCodeAt(end - 1) === ZERO) end--;
  const digits = unscaled.slice(sign.length, end);
  if (digits === '') return '0';
  const whole = unscaled.length - sign.length - scale;
  if (whole === digits.length) return sign + digits;
  if (whole > 0 && whole < digits.length) return `${sign}${digits.slice(0, whole)}.${digits.slice(whole)}`;
  if (whole <= 0 && whole > -6) return `${sign}0.${'0'.repeat(-whole)}${digits}`;
  const mantissa = digits.length > 1 ? `${digits[0]}.${digits.slice(1)}` : digits;
  return `${sign}${mantissa}E${whole > 0 ? '+' : ''}${whole - 1}`;
}

function dateWriter(): ValueWriter {
  // Neighbouring rows of a stream nearly always share their day.
  let lastDay = Number.NaN;
  let text = '';
  return (out, day) => {
    if (day !== lastDay) {
      lastDay = day as number;
      text = formatDate(lastDay);
    }
    out.text(text);
  };
}

/** `HH:mm:ss`, and the fraction without trailing zeros. */
function writeClock(out: ByteWriter, secondOfDay: number, nanoOfSecond: number): void {
  const minutes = (secondOfDay / 60) | 0;
  writeDigits(out, minutes / 60, 2);
  out.byte(COLON);
  writeDigits(out, minutes % 60, 2);
  out.byte(COLON);
  writeDigits(out, secondOfDay - minutes * 60, 2);
  let fraction = nanoOfSecond | 0;
  if (fraction === 0) return;
  let width = 9;
  if (fraction % 1_000_000 === 0) [fraction, width] = [(fraction / 1_000_000) | 0, 3];
  for (; fraction % 10 === 0; width--) fraction = (fraction / 10) | 0;
  out.byte(DOT);
  writeDigits(out, fraction, width);
}

function timestampWriter(separator: number, zoned: boolean): ValueWriter {
  const writeDate = dateWriter();
  return (out, value) => {
    const millis = timestampMillis(value as number | bigint);
    const day = Math.floor(millis / MILLIS_PER_DAY);
    const millisOfDay = (millis - day * MILLIS_PER_DAY) | 0;
    const nanos = typeof value === 'bigint' ? timestampNanoOfSecond(value) : (millisOfDay % 1000) * 1e6;
    writeDate(out, day);
    out.byte(separator);
    writeClock(out, (millisOfDay / 1000) | 0, nanos);
    if (zoned) out.byte(LETTER_Z);
  };
}
