import { readText } from '@millrace/core';
import { formatDouble } from '@millrace/core/values';
import { shortestDecimal } from '../scalars/write.js';
import { CLOSE_BRACE, CLOSE_BRACKET, OPEN_BRACE, OPEN_BRACKET, QUOTE } from '../text/ascii.js';
import { type JsonScanner, startsNumber } from './scanner.js';

/**
 * The last number as Jackson prints it after reading it into a tree. Flink has it keep fractions
 * as decimals if the table has a DECIMAL anywhere, and as doubles if not.
 */
export function treeNumber(json: JsonScanner, exact: boolean): string {
  const text = readText(json.bytes, json.from, json.to);
  if (json.whole) return text === '-0' ? '0' : text;
  if (!exact) return formatDouble(Number(text));
  const [mantissa = '', exponent = '0'] = text.split(/e/i);
  const [whole, fraction = ''] = mantissa.split('.');
  return shortestDecimal(String(BigInt(whole + fraction)), fraction.length - Number(exponent));
}

function quoted(text: string): string {
  return JSON.stringify(text).replace(/\\(?:u(....)|.)/g, (all, hex?: string) =>
    hex ? `\\u${hex.toUpperCase()}` : all,
  );
}

/** Passes a value whose depth has been checked, and gives it as compact JSON, as Jackson prints a tree. */
export function treeText(json: JsonScanner, exact: boolean): string {
  const byte = json.peek();
  if (byte === OPEN_BRACKET) {
    const elements = [];
    for (let more = json.enter(CLOSE_BRACKET); more; more = json.more(CLOSE_BRACKET)) {
      elements.push(treeText(json, exact));
    }
    return `[${elements.join(',')}]`;
  }
  if (byte === OPEN_BRACE) {
    const members = new Map<string, string>();
    for (let more = json.enter(CLOSE_BRACE); more; more = json.more(CLOSE_BRACE)) {
      json.key();
      const key = quoted(json.text());
      members.set(key, `${key}:${treeText(json, exact)}`);
    }
    return `{${[...members.values()].join(',')}}`;
  }
  json.skip();
  if (byte === QUOTE) return quoted(json.text());
  if (!startsNumber(byte)) return readText(json.bytes, json.from, json.to);
  const number = treeNumber(json, exact);
  return number.endsWith('Infinity') ? quoted(number) : number;
}
