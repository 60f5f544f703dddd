import { type DataType, type Json, type RowType, typeName, types, ValidationError } from '@millrace/core';

const ROOT_NAME = 'org.apache.flink.avro.generated.record';
const AVRO_NAME = /^[\p{L}_][\p{L}\p{Nd}_]*$/u;
const NEW_MAPPING = "'avro.timestamp_mapping.legacy' = 'false'";

const PLAIN_TYPES: Readonly<Record<string, string>> = {
  BOOLEAN: 'boolean',
  TINYINT: 'int',
  SMALLINT: 'int',
  INT: 'int',
  BIGINT: 'long',
  FLOAT: 'float',
  DOUBLE: 'double',
  CHAR: 'string',
  VARCHAR: 'string',
  BINARY: 'bytes',
  VARBINARY: 'bytes',
};

/** The type of a map's values, or of a multiset's counts. */
export function entryValueType(type: DataType): DataType {
  return type.kind === 'MAP' ? type.value : types.int;
}

/** The Avro schema that Flink derives from a table's columns. */
export function avroSchemaOf(rowType: RowType, legacy: boolean): Json {
  const refuse = (field: string, problem: string): ValidationError =>
    new ValidationError('UNSUPPORTED_SCHEMA', `The avro format cannot hold field '${field}': ${problem}.`);

  const timestamp = (zoned: boolean, precision: number, field: string): Json => {
    if (precision > 6) throw refuse(field, 'its precision is above 6');
    if (legacy && zoned) throw refuse(field, `TIMESTAMP_LTZ needs ${NEW_MAPPING}`);
    if (legacy && precision > 3) throw refuse(field, `a precision above 3 needs ${NEW_MAPPING}`);
    const logicalType = `${legacy || zoned ? '' : 'local-'}timestamp-${precision > 3 ? 'micros' : 'millis'}`;
    return { type: 'long', logicalType };
  };

  const record = ({ fields }: RowType, fullName: string): Json => ({
    type: 'record',
    name: fullName.slice(fullName.lastIndexOf('.') + 1),
    namespace: fullName.slice(0, fullName.lastIndexOf('.')),
    fields: fields.map(({ name, type }) => {
      if (!AVRO_NAME.test(name)) throw refuse(name, 'a name must be of letters, digits and underscores');
      return {
        name,
        type: schema(type, `${fullName}_${name}`, name),
        ...(type.nullable && { default: null }),
      };
    }),
  });

  const present = (type: DataType, fullName: string, field: string): Json => {
    switch (type.kind) {
      case 'DATE':
        return { type: 'int', logicalType: 'date' };
      case 'TIME':
        return { type: 'int', logicalType: 'time-millis' };
      case 'TIMESTAMP':
      case 'TIMESTAMP_LTZ':
        return timestamp(type.kind === 'TIMESTAMP_LTZ', type.precision, field);
      case 'DECIMAL':
        return { type: 'bytes', logicalType: 'decimal', precision: type.precision, scale: type.scale };
      case 'ROW':
        return record(type, fullName);
      case 'ARRAY':
        return { type: 'array', items: schema(type.element, fullName, field) };
      case 'MAP':
      case 'MULTISET': {
        const key = type.kind === 'MAP' ? type.key : type.element;
        if (PLAIN_TYPES[key.kind] !== 'string')
          throw refuse(field, `the keys of ${typeName(type)} are no strings`);
        return { type: 'map', values: schema(entryValueType(type), fullName, field) };
      }
      default: {
        const plain = PLAIN_TYPES[type.kind];
        if (!plain) throw refuse(field, `Avro has no ${typeName(type)}`);
        return plain;
      }
    }
  };

  const schema = (type: DataType, fullName: string, field: string): Json =>
    type.nullable ? ['null', present(type, fullName, field)] : present(type, fullName, field);

  return record(rowType, ROOT_NAME);
}
