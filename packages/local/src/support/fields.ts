import { invalid, ServiceError } from './service-error.js';

/** A request or reply as it stands on the wire. */
export type Json = Record<string, unknown>;

const BASE64 = /^[A-Za-z0-9+/]*={0,2}$/;

export function isJson(value: unknown): value is Json {
  return typeof value === 'object' && value !== null && !Array.isArray(value);
}

/** The error for a member that breaks a rule of the API. It never quotes the value, which may be a payload. */
export function violation(key: string, rule: string): ServiceError {
  return invalid(
    `1 validation error detected: Value at '${key}' failed to satisfy constraint: Member must ${rule}`,
  );
}

function wrongType(key: string, expected: string): ServiceError {
  return new ServiceError('SerializationException', `${key} is not ${expected}`);
}

export function has(input: Json, key: string): boolean {
  return input[key] !== undefined && input[key] !== null;
}

function required(input: Json, key: string): unknown {
  if (!has(input, key)) throw violation(key, 'not be null');
  return input[key];
}

export function text(input: Json, key: string, pattern?: RegExp): string {
  const value = required(input, key);
  if (typeof value !== 'string') throw wrongType(key, 'a string');
  if (pattern && !pattern.test(value)) {
    throw violation(key, `satisfy regular expression pattern: ${pattern.source}`);
  }
  return value;
}

export function optionalText(input: Json, key: string, pattern?: RegExp): string | undefined {
  return has(input, key) ? text(input, key, pattern) : undefined;
}

export function oneOf<T extends string>(input: Json, key: string, choices: readonly T[]): T {
  const value = text(input, key) as T;
  if (!choices.includes(value)) throw violation(key, `satisfy enum value set: [${choices.join(', ')}]`);
  return value;
}

export function integer(input: Json, key: string, min: number, max: number): number {
  const value = required(input, key);
  if (typeof value !== 'number' || !Number.isInteger(value)) throw wrongType(key, 'an integer');
  if (value < min) throw violation(key, `have value greater than or equal to ${min}`);
  if (value > max) throw violation(key, `have value less than or equal to ${max}`);
  return value;
}

export function optionalInteger(input: Json, key: string, min: number, max: number): number | undefined {
  return has(input, key) ? integer(input, key, min, max) : undefined;
}

/** Reads epoch seconds as milliseconds. */
export function timestamp(input: Json, key: string): number {
  const value = required(input, key);
  if (typeof value !== 'number') throw wrongType(key, 'a timestamp');
  return Math.round(value * 1000);
}

/** Binary data, left in base64. */
export function blob(input: Json, key: string): string {
  const value = text(input, key);
  if (value.length % 4 !== 0 || !BASE64.test(value)) throw wrongType(key, 'base64');
  return value;
}

export function structure(input: Json, key: string): Json {
  const value = required(input, key);
  if (!isJson(value)) throw wrongType(key, 'a structure');
  return value;
}

/** A list of 1 to `max` structures. */
export function structures(input: Json, key: string, max: number): Json[] {
  const value = required(input, key);
  if (!Array.isArray(value) || !value.every(isJson)) throw wrongType(key, 'a list of structures');
  if (value.length < 1) throw violation(key, 'have length greater than or equal to 1');
  if (value.length > max) throw violation(key, `have length less than or equal to ${max}`);
  return value;
}
