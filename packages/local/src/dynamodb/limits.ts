import type { Json } from '../support/fields.js';
import { invalid } from '../support/service-error.js';
import type { Table } from './engine.js';

// The limits that dynalite misses, mostly because it measures text in UTF-16 units and not in bytes.

const MAX_ITEM_BYTES = 409_600;
const MAX_KEY_BYTES = { HASH: 2048, RANGE: 1024 };
const MAX_NESTING = 32;

/** Returns the size of an item or a key that is within the limits. */
export function measure(table: Table, attributes: Json): number {
  const bytes = attributesBytes(attributes, 0);
  if (bytes > MAX_ITEM_BYTES) throw invalid('Item size has exceeded the maximum allowed size');
  const schemas = [table, ...(table.GlobalSecondaryIndexes ?? []), ...(table.LocalSecondaryIndexes ?? [])];
  for (const { AttributeName, KeyType } of schemas.flatMap((schema) => schema.KeySchema)) {
    const limit = MAX_KEY_BYTES[KeyType];
    if (
      Object.hasOwn(attributes, AttributeName) &&
      valueBytes(attributes[AttributeName] as Json, 0) > limit
    ) {
      throw invalid(
        `One or more parameter values were invalid: Size of key ${AttributeName} has exceeded the maximum size limit of ${limit} bytes`,
      );
    }
  }
  return bytes;
}

function attributesBytes(attributes: Json, depth: number): number {
  return sum(
    Object.entries(attributes),
    ([name, value]) => textBytes(name) + valueBytes(value as Json, depth),
  );
}

/** `depth` is the number of lists and maps around the value. */
function valueBytes(value: Json, depth: number): number {
  const [type, content] = Object.entries(value).find(([, member]) => member != null) ?? [];
  if ((type === 'L' || type === 'M') && depth >= MAX_NESTING) {
    throw invalid('Nesting Levels have exceeded supported limits');
  }
  switch (type) {
    case 'S':
      return textBytes(content as string);
    case 'B':
      return binaryBytes(content as string);
    case 'N':
      return numberBytes(content as string);
    case 'SS':
      return sum(content as string[], textBytes);
    case 'BS':
      return sum(content as string[], binaryBytes);
    case 'NS':
      return sum(content as string[], numberBytes);
    case 'L':
      return 3 + sum(content as Json[], (element) => 1 + valueBytes(element, depth + 1));
    case 'M':
      return 3 + Object.keys(content as Json).length + attributesBytes(content as Json, depth + 1);
    default:
      return 1;
  }
}

function textBytes(text: string): number {
  return Buffer.byteLength(text);
}

function binaryBytes(base64: string): number {
  return Buffer.byteLength(base64, 'base64');
}

function numberBytes(number: string): number {
  const digits = number.replace(/e.*|\D/gi, '');
  const significant = digits.match(/[1-9](\d*[1-9])?/)?.[0] ?? '';
  return 1 + Math.ceil(significant.length / 2);
}

function sum<T>(items: readonly T[], size: (item: T) => number): number {
  return items.reduce((total, item) => total + size(item), 0);
}
