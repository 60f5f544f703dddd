import type { DataType } from './data-type.js';

/**
 * A SQL value as programs see it: in query results, user functions and typed serializers. No form loses a digit.
 *
 * | Type | Form |
 * |---|---|
 * | BOOLEAN, CHAR, VARCHAR | boolean, string |
 * | TINYINT, SMALLINT, INT, FLOAT, DOUBLE, intervals | number |
 * | BIGINT | bigint |
 * | DECIMAL | string, such as `'1.50'` |
 * | BINARY, VARBINARY | Uint8Array |
 * | DATE, TIME, TIMESTAMP | ISO 8601 string, such as `'2024-02-29T13:14:15.678'` |
 * | TIMESTAMP_LTZ | the same in UTC, with `Z` |
 * | ARRAY, ROW | array, object |
 * | MAP, MULTISET | Map |
 */
export type UserValue =
  | null
  | boolean
  | number
  | bigint
  | string
  | Uint8Array
  | UserValue[]
  | Map<UserValue, UserValue>
  | { [field: string]: UserValue };

/** Tells the compiler what a type's values look like coming out, and what is taken going in. Never set. */
export interface Forms<Out, In = Out> {
  readonly '~forms'?: { readonly out: Out; readonly in: In };
}

type FormOf<T, Side extends 'out' | 'in', Unknown> = '~forms' extends keyof T
  ? NonNullable<T['~forms']>[Side & keyof NonNullable<T['~forms']>]
  : Unknown;

/** What a program gets for a type built with `types`. */
export type UserValueOf<T extends DataType> =
  FormOf<T, 'out', NonNullable<UserValue>> | (T extends { nullable: false } ? never : null);

/** What a program may give for a type built with `types`. */
export type UserInputOf<T extends DataType> =
  FormOf<T, 'in', unknown> | (T extends { nullable: false } ? never : null | undefined);

export type RowForms<F extends Readonly<Record<string, DataType>>> = Forms<
  { -readonly [Name in keyof F]: UserValueOf<F[Name]> },
  {
    readonly [Name in keyof F as F[Name] extends { nullable: false } ? Name : never]: UserInputOf<F[Name]>;
  } & {
    readonly [Name in keyof F]?: UserInputOf<F[Name]>;
  }
>;
