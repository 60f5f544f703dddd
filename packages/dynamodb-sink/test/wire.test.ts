import { BatchWriteItemCommand, DynamoDBClient } from '@aws-sdk/client-dynamodb';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { DynamoDbSink } from '../src/index.js';

const text = fc.string({
  unit: fc.oneof(
    fc.constantFrom('"', '\\', '{', '}', ',', 'a'),
    fc.string({ unit: 'binary', minLength: 1, maxLength: 1 }),
  ),
});
const name = text.filter((value) => value !== '__proto__');
const binary = fc.uint8Array({ maxLength: 300 });
const setOf = (member, selector = String) => fc.uniqueArray(member, { minLength: 1, maxLength: 3, selector });
const mapValues = (object, pick) =>
  Object.fromEntries(Object.entries(object).map(([key, pair]) => [key, pair[pick]]));

/** Pairs of a plain value and the attribute value that the SDK takes for it. */
const { attributes } = fc.letrec((tie) => ({
  attributes: fc
    .dictionary(name, tie('value'), { maxKeys: 4 })
    .map((pairs) => [mapValues(pairs, 0), mapValues(pairs, 1)]),
  value: fc.oneof(
    { maxDepth: 3 },
    text.map((S) => [S, { S }]),
    fc
      .oneof(
        fc.maxSafeInteger(),
        fc.float({ noNaN: true, noDefaultInfinity: true }),
        fc.bigInt(-(10n ** 37n), 10n ** 37n),
      )
      .map((n) => [n, { N: String(n) }]),
    binary.map((B) => [B, { B }]),
    fc.boolean().map((BOOL) => [BOOL, { BOOL }]),
    fc.constant([null, { NULL: true }]),
    setOf(text).map((SS) => [new Set(SS), { SS }]),
    setOf(fc.integer()).map((numbers) => [new Set(numbers), { NS: numbers.map(String) }]),
    setOf(binary).map((BS) => [new Set(BS), { BS }]),
    fc
      .array(tie('value'), { maxLength: 3 })
      .map((pairs) => [pairs.map(([plain]) => plain), { L: pairs.map(([, wire]) => wire) }]),
    tie('attributes').map(([plain, M]) => [plain, { M }]),
  ),
}));

test("the body of BatchWriteItem equals the SDK's, from plain items and from write requests", async () => {
  const bodies = [];
  const handle = async ({ body, headers }) => {
    const isWrite = /BatchWriteItem/.test(JSON.stringify(headers));
    if (isWrite) bodies.push(JSON.parse(new TextDecoder().decode(body)));
    return {
      response: {
        statusCode: 200,
        headers: {},
        body: Buffer.from(isWrite ? '{"UnprocessedItems":{}}' : '{}'),
      },
    };
  };
  const client = new DynamoDBClient({ requestHandler: { handle } });
  const key = 'the "key"';
  const options = { client, tableName: 'items', keyAttributes: [key] };
  await using plainSink = new DynamoDbSink(options);
  await using wireSink = new DynamoDbSink({ ...options, toWriteRequest: (request) => request });

  const changes = fc.array(fc.tuple(attributes, text, fc.boolean()), { minLength: 1, maxLength: 25 });
  const property = fc.asyncProperty(changes, async (list) => {
    const requests = [];
    for (const [index, [[plain, wire], suffix, isDelete]] of list.entries()) {
      const Key = { [key]: { S: `${index} ${suffix}` } };
      const Item = { ...wire, ...Key };
      await plainSink[isDelete ? 'delete' : 'write']({ ...plain, [key]: Key[key].S });
      await wireSink.write({ type: isDelete ? 'DELETE' : 'PUT', item: Item });
      requests.push(isDelete ? { DeleteRequest: { Key } } : { PutRequest: { Item } });
    }
    await Promise.all([plainSink.flush(), wireSink.flush()]);
    await client.send(new BatchWriteItemCommand({ RequestItems: { items: requests } }));
    const bySdk = bodies.pop();
    expect(bodies.splice(0)).toEqual([bySdk, bySdk]);
  });
  await fc.assert(property, { seed: 4, numRuns: 150 });
});
