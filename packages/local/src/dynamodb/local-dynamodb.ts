import { refuseUnknownKeys } from '../support/arguments.js';
import type { Json } from '../support/fields.js';
import type { Engine } from './engine.js';

/** A key attribute: the name of a string, or a name with its type. */
export type KeyAttribute = string | { name: string; type: 'S' | 'N' | 'B' };

export interface TableOptions {
  partitionKey: KeyAttribute;
  sortKey?: KeyAttribute;
}

/** An item in wire form, such as `{ id: { S: 'a' } }`. Binary values are base64. */
export type Item = Record<string, Json>;

/** Direct access to the tables. */
export class LocalDynamoDb {
  readonly #engine: Engine;

  constructor(engine: Engine) {
    this.#engine = engine;
  }

  /** Resolves when the table is ACTIVE. */
  async createTable(name: string, options: TableOptions): Promise<void> {
    refuseUnknownKeys('table option', options, ['partitionKey', 'sortKey']);
    if (!options.partitionKey) throw new TypeError(`Table '${name}' needs a partitionKey.`);
    const keys = [options.partitionKey, options.sortKey ?? []]
      .flat()
      .map((key) => (typeof key === 'string' ? { name: key, type: 'S' } : key));
    await this.#engine.run('CreateTable', {
      TableName: name,
      BillingMode: 'PAY_PER_REQUEST',
      AttributeDefinitions: keys.map((key) => ({ AttributeName: key.name, AttributeType: key.type })),
      KeySchema: keys.map((key, index) => ({
        AttributeName: key.name,
        KeyType: index === 0 ? 'HASH' : 'RANGE',
      })),
    });
    await this.#engine.settled(name);
  }

  /** Resolves when the table is gone. */
  async deleteTable(name: string): Promise<void> {
    await this.#engine.run('DeleteTable', { TableName: name });
    await this.#engine.settled(name);
  }

  /** The names of all tables. */
  tables(): Promise<string[]> {
    return this.#allPages('ListTables', {}, [
      'TableNames',
      'LastEvaluatedTableName',
      'ExclusiveStartTableName',
    ]);
  }

  /** Every item of a table, in no useful order. */
  scan(name: string): Promise<Item[]> {
    return this.#allPages('Scan', { TableName: name }, ['Items', 'LastEvaluatedKey', 'ExclusiveStartKey']);
  }

  async #allPages<T>(
    operation: string,
    input: Json,
    members: [list: string, last: string, start: string],
  ): Promise<T[]> {
    const [list, last, start] = members;
    const pages: T[][] = [];
    let cursor: unknown;
    do {
      const reply = await this.#engine.run(operation, { ...input, [start]: cursor });
      pages.push(reply[list] as T[]);
      cursor = reply[last];
    } while (cursor);
    return pages.flat();
  }
}
