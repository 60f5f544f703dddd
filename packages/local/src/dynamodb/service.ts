import type { CallContext } from '../calls/call-context.js';
import { jsonProtocol, type Operation, type Service } from '../calls/service.js';
import type { Settings } from '../options.js';
import { isJson, type Json } from '../support/fields.js';
import { invalid } from '../support/service-error.js';
import type { Engine } from './engine.js';
import { Writes } from './writes.js';

type Handler = (input: Json, context: CallContext) => Promise<Json>;

const TABLE_ARN_PREFIX = /^arn:aws[^:]*:dynamodb:[^:]*:\d{12}:table\//;

export function dynamoDbService(engine: Engine, settings: Settings): Service {
  const writes = new Writes(engine, settings.rateLimits.tableWriteUnits);
  const passOn: Handler = async (input, { call }) => (await engine.run(call.operation, input)) ?? {};
  const writeOne: Handler = (input, context) => writes.single(input, context);
  const changeTable: Handler = async (input, context) => {
    const reply = structuredClone(await passOn(input, context));
    // dynalite finishes on a timer even with no delay, which the client's next call could outrun.
    if (settings.transitionMs === 0) await engine.settled(input.TableName as string);
    return reply;
  };

  const handlers: Record<string, Handler> = {
    BatchGetItem: passOn,
    BatchWriteItem: (input, context) => writes.batch(input, context),
    CreateTable: changeTable,
    DeleteItem: writeOne,
    DeleteTable: changeTable,
    DescribeTable: passOn,
    DescribeTimeToLive: passOn,
    GetItem: passOn,
    ListTables: passOn,
    ListTagsOfResource: passOn,
    PutItem: writeOne,
    Query: passOn,
    Scan: passOn,
    TagResource: passOn,
    UntagResource: passOn,
    UpdateItem: writeOne,
    UpdateTable: changeTable,
  };
  const operations = Object.fromEntries(
    Object.entries(handlers).map(([name, handler]) => [name, acceptingArns(handler)]),
  );
  return { name: 'dynamodb', protocol: jsonProtocol('1.0'), operations };
}

/** dynalite knows tables by name only. A reply names them as its request did. */
function acceptingArns(handler: Handler): Operation {
  const nameOf = (address: string): string => address.replace(TABLE_ARN_PREFIX, '');
  return async (input, context) => {
    if (typeof input.TableName === 'string')
      return handler({ ...input, TableName: nameOf(input.TableName) }, context);
    if (!isJson(input.RequestItems)) return handler(input, context);

    const addresses = new Map(Object.keys(input.RequestItems).map((address) => [nameOf(address), address]));
    const reply = await handler({ ...input, RequestItems: renameKeys(input.RequestItems, nameOf) }, context);
    for (const member of ['UnprocessedItems', 'UnprocessedKeys', 'Responses']) {
      const tables = reply[member];
      if (isJson(tables)) reply[member] = renameKeys(tables, (name) => addresses.get(name) ?? name);
    }
    return reply;
  };
}

function renameKeys(tables: Json, rename: (key: string) => string): Json {
  const renamed = Object.fromEntries(Object.entries(tables).map(([key, value]) => [rename(key), value]));
  if (Object.keys(renamed).length < Object.keys(tables).length) {
    throw invalid('A table is named twice in RequestItems');
  }
  return renamed;
}
