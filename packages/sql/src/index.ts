export { type SourcePosition, SqlError } from './errors.js';
