import type { DataType } from '@millrace/core';
import { javaScalarText } from '@millrace/core/values';

/** The text that Flink's connector gives a scalar, as a value or as the key of a map. Undefined for other types. */
export function scalarText(type: DataType): ((value: never) => string) | undefined {
  switch (type.kind) {
    case 'ARRAY':
    case 'MAP':
    case 'MULTISET':
    case 'ROW':
      return undefined;
    case 'BINARY':
    case 'VARBINARY':
      return (value: Uint8Array) => Buffer.from(value).toString('base64');
    default:
      return javaScalarText(type);
  }
}
