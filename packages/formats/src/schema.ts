import { type DataType, ValidationError } from '@millrace/core';

export const isString = ({ kind }: DataType): boolean => kind === 'CHAR' || kind === 'VARCHAR';
export const isBinary = ({ kind }: DataType): boolean => kind === 'BINARY' || kind === 'VARBINARY';

export function unsupportedSchema(message: string): ValidationError {
  return new ValidationError('UNSUPPORTED_SCHEMA', message);
}
