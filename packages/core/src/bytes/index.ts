export { ByteWriter } from './byte-writer.js';
export { writeDigits, writeInteger } from './digits.js';
export { writeJsonString } from './json-string.js';
export { Literal } from './literal.js';
export { Payloads } from './payloads.js';
export { readText } from './text.js';
export { skipPlainText, wordsOf } from './words.js';
