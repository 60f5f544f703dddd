import { SqlError } from '../errors.js';
import { Scripts } from './scripts.js';

function detectEncoding([first, second]: Uint8Array): string {
  if ((first === 0xff && second === 0xfe) || (first !== 0 && second === 0)) return 'utf-16le';
  if ((first === 0xfe && second === 0xff) || first === 0) return 'utf-16be';
  return 'utf-8';
}

function refuse(reason: string, text: string, at: number): never {
  throw new Scripts().with(text).locate(new SqlError(`${reason} Save the script as UTF-8.`, at));
}

/** The text of a script file: UTF-8 or UTF-16, with or without a byte-order mark. Line breaks become `\n`. */
export function decodeScript(bytes: Uint8Array): string {
  const encoding = detectEncoding(bytes);
  const decode = (fatal: boolean): string =>
    new TextDecoder(encoding, { fatal }).decode(bytes).replace(/\r\n?/g, '\n');
  let text: string;
  try {
    text = decode(true);
  } catch {
    text = decode(false);
    refuse(`This is not valid ${encoding.toUpperCase()} text.`, text, text.indexOf('\ufffd'));
  }
  if (text.includes('\0')) refuse('This is not text: it holds a zero byte.', '', 0);
  return text;
}
