import { createRequire } from 'node:module';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Settings } from '../options.js';
import { ACCOUNT_ID } from '../support/environment.js';
import type { Json } from '../support/fields.js';
import { ServiceError } from '../support/service-error.js';

interface KeySchema {
  readonly KeySchema: readonly { AttributeName: string; KeyType: 'HASH' | 'RANGE' }[];
}

export interface Table extends KeySchema {
  readonly TableName: string;
  readonly TableStatus: string;
  readonly GlobalSecondaryIndexes?: readonly KeySchema[];
  readonly LocalSecondaryIndexes?: readonly KeySchema[];
}

type Callback<T> = (error: unknown, result: T) => void;

interface Store {
  tableDb: { awsAccountId: string; awsRegion: string };
  getTable(name: string, mustBeActive: boolean, callback: Callback<Table>): void;
}

interface Database {
  create(options: object): Store;
  createKey(item: Json, table: Table): string;
  validateItem(item: Json, table: Table): unknown;
  validateKey(key: Json, table: Table): unknown;
}

interface Validator {
  checkTypes(input: Json, types: unknown): Json;
  checkValidations(input: Json, types: unknown, custom: unknown, store: Store): void;
}

// dynalite's entry point offers only a server of its own, so its parts are loaded directly, and its
// version is pinned. They load on first use, since many callers never touch DynamoDB.
const require = createRequire(import.meta.url);

function database(): Database {
  return require('dynalite/db');
}

function moduleName(operation: string): string {
  return operation.charAt(0).toLowerCase() + operation.slice(1);
}

/** dynalite's validation and storage, called in this process. */
export class Engine {
  readonly #settings: Settings;
  #opened: Store | undefined;

  constructor(settings: Settings) {
    this.#settings = settings;
  }

  /** Returns the input with only the members that the operation knows. */
  validate(operation: string, input: Json): Json {
    const validator: Validator = require('dynalite/validations');
    const { types, custom } = require(`dynalite/validations/${moduleName(operation)}`);
    try {
      // dynalite changes what it is given, and the call log keeps the original.
      const checked = validator.checkTypes(JSON.parse(JSON.stringify(input)), types);
      validator.checkValidations(checked, types, custom, this.#store);
      return checked;
    } catch (error) {
      throw translate(error);
    }
  }

  /** Runs an operation whose input has been through `validate`. */
  execute(operation: string, input: Json): Promise<Json> {
    const action = require(`dynalite/actions/${moduleName(operation)}`);
    return settle<Json>((callback) => action(this.#store, input, callback));
  }

  async run(operation: string, input: Json): Promise<Json> {
    return this.execute(operation, this.validate(operation, input));
  }

  /** A table that can be read and written. */
  table(name: string): Promise<Table> {
    return settle((callback) => this.#store.getTable(name, true, callback));
  }

  /** Waits until a table is ACTIVE or gone. */
  async settled(name: string): Promise<void> {
    for (;;) {
      const lookUp = settle<Table>((callback) => this.#store.getTable(name, false, callback));
      const table = await lookUp.catch(() => undefined);
      if (!table || table.TableStatus === 'ACTIVE') return;
      await sleep(1);
    }
  }

  /** Checks an item or a key against the table's schema. Returns a string that equal keys share. */
  identify(table: Table, attributes: Json, kind: 'item' | 'key'): string {
    const { validateItem, validateKey, createKey } = database();
    const error = (kind === 'item' ? validateItem : validateKey)(attributes, table);
    if (error) throw translate(error);
    return createKey(attributes, table);
  }

  get #store(): Store {
    if (!this.#opened) {
      const { transitionMs: ms, region } = this.#settings;
      this.#opened = database().create({ createTableMs: ms, updateTableMs: ms, deleteTableMs: ms });
      Object.assign(this.#opened.tableDb, { awsAccountId: ACCOUNT_ID, awsRegion: region });
    }
    return this.#opened;
  }
}

function settle<T>(start: (callback: Callback<T>) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    start((error, result) => (error ? reject(translate(error)) : resolve(result)));
  });
}

function translate(error: unknown): unknown {
  const { statusCode, body } = error as { statusCode?: number; body?: Record<string, string | undefined> };
  if (!body?.__type) return error;
  return new ServiceError(body.__type.replace(/.*#/, ''), body.message ?? body.Message ?? '', statusCode);
}
