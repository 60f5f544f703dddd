export { ByteWriter } from './byte-writer.js';
export { Payloads } from './payloads.js';
