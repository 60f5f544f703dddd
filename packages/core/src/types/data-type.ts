import type { Forms, RowForms, UserInputOf, UserValueOf } from './user-value.js';

/** The length of STRING and BYTES. */
export const MAX_LENGTH = 2_147_483_647;

export type PlainKind =
  | 'BOOLEAN'
  | 'TINYINT'
  | 'SMALLINT'
  | 'INT'
  | 'BIGINT'
  | 'FLOAT'
  | 'DOUBLE'
  | 'DATE'
  | 'INTERVAL_YEAR_MONTH'
  | 'INTERVAL_DAY_TIME'
  | 'NULL';

export interface Field {
  readonly name: string;
  readonly type: DataType;
}

export interface RowType {
  readonly kind: 'ROW';
  readonly nullable: boolean;
  readonly fields: readonly Field[];
}

/** A Flink SQL type, as plain data. `Value` says how each is held in memory. */
export type DataType =
  | RowType
  | ({ readonly nullable: boolean } & (
      | { readonly kind: PlainKind }
      | { readonly kind: 'CHAR' | 'VARCHAR' | 'BINARY' | 'VARBINARY'; readonly length: number }
      | { readonly kind: 'DECIMAL'; readonly precision: number; readonly scale: number }
      | { readonly kind: 'TIME' | 'TIMESTAMP' | 'TIMESTAMP_LTZ'; readonly precision: number }
      | { readonly kind: 'ARRAY' | 'MULTISET'; readonly element: DataType }
      | { readonly kind: 'MAP'; readonly key: DataType; readonly value: DataType }
    ));

type Typed<Out, In = Out> = DataType & Forms<Out, In>;
type Timestamp = Typed<string, string | Date | number>;
type MapOf<Key extends DataType, Out, In> = Typed<
  Map<UserValueOf<Key>, Out>,
  ReadonlyMap<UserInputOf<Key>, In> | Readonly<Record<string, In>>
>;

const plain = <Out, In = Out>(kind: PlainKind): Typed<Out, In> => ({ kind, nullable: true });

/** From a list of fields, or from an object of types by field name. */
function row<F extends Readonly<Record<string, DataType>>>(fields: F): RowType & RowForms<F>;
function row(fields: readonly Field[] | Readonly<Record<string, DataType>>): RowType;
function row(fields: readonly Field[] | Readonly<Record<string, DataType>>): RowType {
  return {
    kind: 'ROW',
    fields: Array.isArray(fields) ? fields : Object.entries(fields).map(([name, type]) => ({ name, type })),
    nullable: true,
  };
}

/** Builds types, with Flink's defaults. Each is nullable until passed to `notNull`. */
export const types = {
  boolean: plain<boolean>('BOOLEAN'),
  tinyint: plain<number>('TINYINT'),
  smallint: plain<number>('SMALLINT'),
  int: plain<number>('INT'),
  bigint: plain<bigint, bigint | number>('BIGINT'),
  float: plain<number>('FLOAT'),
  double: plain<number>('DOUBLE'),
  date: plain<string, string | Date>('DATE'),
  string: { kind: 'VARCHAR', length: MAX_LENGTH, nullable: true } as Typed<string>,
  bytes: { kind: 'VARBINARY', length: MAX_LENGTH, nullable: true } as Typed<Uint8Array>,
  char: (length = 1): Typed<string> => ({ kind: 'CHAR', length, nullable: true }),
  varchar: (length = 1): Typed<string> => ({ kind: 'VARCHAR', length, nullable: true }),
  binary: (length = 1): Typed<Uint8Array> => ({ kind: 'BINARY', length, nullable: true }),
  varbinary: (length = 1): Typed<Uint8Array> => ({ kind: 'VARBINARY', length, nullable: true }),
  decimal: (precision = 10, scale = 0): Typed<string, string | number | bigint> => ({
    kind: 'DECIMAL',
    precision,
    scale,
    nullable: true,
  }),
  time: (precision = 0): Typed<string> => ({ kind: 'TIME', precision, nullable: true }),
  timestamp: (precision = 6): Timestamp => ({ kind: 'TIMESTAMP', precision, nullable: true }),
  timestampLtz: (precision = 6): Timestamp => ({ kind: 'TIMESTAMP_LTZ', precision, nullable: true }),
  array: <E extends DataType>(element: E): Typed<UserValueOf<E>[], readonly UserInputOf<E>[]> => ({
    kind: 'ARRAY',
    element,
    nullable: true,
  }),
  multiset: <E extends DataType>(element: E): MapOf<E, number, number> => ({
    kind: 'MULTISET',
    element,
    nullable: true,
  }),
  map: <K extends DataType, V extends DataType>(
    key: K,
    value: V,
  ): MapOf<K, UserValueOf<V>, UserInputOf<V>> => ({ kind: 'MAP', key, value, nullable: true }),
  row,
  notNull: <T extends DataType>(type: T): T & { readonly nullable: false } => ({ ...type, nullable: false }),
};

/** The type as it is written in SQL. */
export function typeName(type: DataType): string {
  return type.nullable ? bareName(type) : `${bareName(type)} NOT NULL`;
}

function bareName(type: DataType): string {
  switch (type.kind) {
    case 'VARCHAR':
      return type.length === MAX_LENGTH ? 'STRING' : `VARCHAR(${type.length})`;
    case 'VARBINARY':
      return type.length === MAX_LENGTH ? 'BYTES' : `VARBINARY(${type.length})`;
    case 'CHAR':
    case 'BINARY':
      return `${type.kind}(${type.length})`;
    case 'DECIMAL':
      return `DECIMAL(${type.precision}, ${type.scale})`;
    case 'TIME':
    case 'TIMESTAMP':
    case 'TIMESTAMP_LTZ':
      return `${type.kind}(${type.precision})`;
    case 'ARRAY':
    case 'MULTISET':
      return `${type.kind}<${typeName(type.element)}>`;
    case 'MAP':
      return `MAP<${typeName(type.key)}, ${typeName(type.value)}>`;
    case 'ROW':
      return `ROW<${type.fields.map((field) => `\`${field.name.replaceAll('`', '``')}\` ${typeName(field.type)}`).join(', ')}>`;
    case 'INTERVAL_YEAR_MONTH':
      return 'INTERVAL YEAR TO MONTH';
    case 'INTERVAL_DAY_TIME':
      return 'INTERVAL DAY TO SECOND';
    default:
      return type.kind;
  }
}
