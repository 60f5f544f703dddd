import type { CallContext } from '../calls/call-context.js';
import type { Json } from '../support/fields.js';
import { Quota } from '../support/quota.js';
import { invalid, ServiceError } from '../support/service-error.js';
import type { Engine } from './engine.js';
import { measure } from './limits.js';

interface WriteRequest {
  readonly PutRequest?: { Item: Json };
  readonly DeleteRequest?: { Key: Json };
}

interface BatchEntry {
  readonly table: string;
  readonly request: WriteRequest;
  readonly bytes: number;
}

const MAX_BATCH_ENTRIES = 25;
const THROTTLED = 'ProvisionedThroughputExceededException';

/** The write calls: limits, throttling and partial failure, in front of dynalite. */
export class Writes {
  readonly #engine: Engine;
  readonly #unitsPerSecond: number | undefined;
  readonly #quotas = new Map<string, Quota>();

  constructor(engine: Engine, unitsPerSecond: number | undefined) {
    this.#engine = engine;
    this.#unitsPerSecond = unitsPerSecond;
  }

  /** PutItem, UpdateItem or DeleteItem. */
  async single(input: Json, context: CallContext): Promise<Json> {
    const { operation } = context.call;
    const checked = this.#engine.validate(operation, input);
    const table = await this.#engine.table(checked.TableName as string);
    const attributes = (checked.Item ?? checked.Key) as Json;
    if (!this.#admit(table.TableName, measure(table, attributes))) throw throttled();
    try {
      const reply = await this.#engine.execute(operation, checked);
      context.countAccepted();
      return reply;
    } catch (error) {
      const conditionFailed =
        error instanceof ServiceError && error.name === 'ConditionalCheckFailedException';
      if (conditionFailed && input.ReturnValuesOnConditionCheckFailure === 'ALL_OLD') {
        const Key = Object.fromEntries(
          table.KeySchema.map(({ AttributeName: name }) => [name, attributes[name]]),
        );
        error.details = await this.#engine.run('GetItem', { TableName: table.TableName, Key });
      }
      throw error;
    }
  }

  async batch(input: Json, context: CallContext): Promise<Json> {
    const checked = this.#engine.validate('BatchWriteItem', input);
    const entries = await this.#checkEntries(checked.RequestItems as Record<string, WriteRequest[]>);
    // When its quota lets no entry through, DynamoDB fails the call and does not list them all.
    if (!entries.some(({ table, bytes }) => this.#quota(table).allows(units(bytes)))) throw throttled();

    const verdicts = context.judge(entries, {
      throttled: THROTTLED,
      describe: ({ table, request }) => ({
        table,
        item: request.PutRequest?.Item,
        key: request.DeleteRequest?.Key,
      }),
      admit: ({ table, bytes }) => this.#admit(table, bytes),
    });
    const stored = verdicts.filter(({ store }) => store).map(({ entry }) => entry);
    const failed = verdicts.filter(({ error }) => error !== undefined).map(({ entry }) => entry);
    const reply = await this.#engine.execute('BatchWriteItem', { ...checked, RequestItems: byTable(stored) });
    return { ...reply, UnprocessedItems: byTable(failed) };
  }

  /** Any bad entry refuses the whole batch, even one that would have gone unprocessed. */
  async #checkEntries(requestItems: Record<string, WriteRequest[]>): Promise<BatchEntry[]> {
    if (Object.values(requestItems).flat().length > MAX_BATCH_ENTRIES) {
      throw invalid('Too many items requested for the BatchWriteItem call');
    }
    const entries: BatchEntry[] = [];
    for (const [name, requests] of Object.entries(requestItems)) {
      const table = await this.#engine.table(name);
      const keys = new Set<string>();
      for (const request of requests) {
        const attributes = request.PutRequest?.Item ?? request.DeleteRequest?.Key;
        if (!attributes || (request.PutRequest && request.DeleteRequest)) {
          throw invalid('A write request must have exactly one of PutRequest and DeleteRequest');
        }
        const key = this.#engine.identify(table, attributes, request.PutRequest ? 'item' : 'key');
        if (keys.has(key)) throw invalid('Provided list of item keys contains duplicates');
        keys.add(key);
        entries.push({ table: name, request, bytes: measure(table, attributes) });
      }
    }
    return entries;
  }

  #admit(table: string, bytes: number): boolean {
    return this.#quota(table).take(units(bytes));
  }

  #quota(table: string): Quota {
    const quota = this.#quotas.get(table) ?? new Quota(this.#unitsPerSecond);
    this.#quotas.set(table, quota);
    return quota;
  }
}

function units(bytes: number): number {
  return Math.max(1, Math.ceil(bytes / 1024));
}

function throttled(): ServiceError {
  return new ServiceError(
    THROTTLED,
    'The level of configured provisioned throughput for the table was exceeded.',
  );
}

function byTable(entries: readonly BatchEntry[]): Json {
  const groups = new Map<string, WriteRequest[]>();
  for (const { table, request } of entries) groups.set(table, [...(groups.get(table) ?? []), request]);
  return Object.fromEntries(groups);
}
