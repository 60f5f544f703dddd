import { AsyncSinkBuilder } from '@millrace/async-sink-base';
import { OptionError } from '@millrace/core';
import type { DynamoDbSinkOptions, DynamoDbWriteRequest } from './options.js';
import type { DynamoDbSink } from './sink.js';

type Convert<T> = (element: T) => DynamoDbWriteRequest;

/** The setters of Flink's `DynamoDbSinkBuilder`, over the options of `DynamoDbSink`. */
export class DynamoDbSinkBuilder<T> extends AsyncSinkBuilder<T, DynamoDbSinkOptions<T>> {
  readonly #create: (options: DynamoDbSinkOptions<T>) => DynamoDbSink<T>;

  constructor(create: (options: DynamoDbSinkOptions<T>) => DynamoDbSink<T>) {
    super();
    this.#create = create;
  }

  setTableName(tableName: string): this {
    return this.setOptions({ tableName });
  }

  /** Region, endpoint, credentials and HTTP settings, under Flink's keys. */
  setDynamoDbProperties(clientProperties: Readonly<Record<string, string>>): this {
    return this.setOptions({ clientProperties });
  }

  setOverwriteByPartitionKeys(overwriteByPartitionKeys: readonly string[]): this {
    return this.setOptions({ overwriteByPartitionKeys });
  }

  /** Without one, each element is put as an item, less its null attributes. */
  setElementConverter(converter: Convert<T> | { apply: Convert<T> }): this {
    return this.setOptions({
      toWriteRequest: typeof converter === 'function' ? converter : (element) => converter.apply(element),
    });
  }

  /** Refused, as in Flink. */
  override setMaxBatchSizeInBytes(): never {
    throw fixedByService('maxBatchSizeInBytes');
  }

  /** Refused, as in Flink. */
  override setMaxRecordSizeInBytes(): never {
    throw fixedByService('maxRecordSizeInBytes');
  }

  build(): DynamoDbSink<T> {
    const ignoreNulls = this.options.toWriteRequest === undefined;
    return this.#create({ ignoreNulls, ...this.options } as DynamoDbSinkOptions<T>);
  }
}

function fixedByService(name: string): OptionError {
  return new OptionError(name, `The DynamoDB sink has no option '${name}': the service's own limit applies.`);
}
