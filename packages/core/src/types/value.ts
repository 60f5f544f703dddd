/**
 * A SQL value inside a job. Its type decides the form, so values carry no tags and most need no
 * allocation. SQL NULL is `null`, never `undefined`. Values are never changed once handed on.
 *
 * | Type | Form |
 * |---|---|
 * | BOOLEAN | boolean |
 * | TINYINT, SMALLINT, INT, DOUBLE | number |
 * | FLOAT | number, rounded by `Math.fround` |
 * | BIGINT | `Long` |
 * | DECIMAL(p, s) | bigint, unscaled: 1.50 at scale 2 is `150n` |
 * | CHAR, VARCHAR | string |
 * | BINARY, VARBINARY | Uint8Array, never a view of a buffer that is reused |
 * | DATE | number of days since 1970-01-01 |
 * | TIME | number of milliseconds since midnight |
 * | TIMESTAMP, TIMESTAMP_LTZ | since the epoch: number of milliseconds up to precision 3, bigint of nanoseconds above |
 * | intervals | number of months, or of milliseconds |
 * | ARRAY, ROW | array; a row's fields by position |
 * | MAP, MULTISET | Map; a multiset maps each element to its count |
 */
export type Value = null | boolean | number | bigint | string | Uint8Array | Value[] | Map<Value, Value>;

/** A BIGINT: a number when it is a safe integer and a bigint only otherwise, so `===` compares it. */
export type Long = number | bigint;

export type Row = Value[];
