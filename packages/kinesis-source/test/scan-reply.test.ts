import { GetRecordsCommand, KinesisClient } from '@aws-sdk/client-kinesis';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { scanRecordsReply } from '../src/records/scan-reply.js';

const optional = (arbitrary) => fc.option(arbitrary, { nil: undefined, freq: 4 });

const record = fc.record({
  SequenceNumber: fc.bigInt(0n, 10n ** 60n).map(String),
  Data: fc.uint8Array({ maxLength: 300, size: 'max' }).map((data) => Buffer.from(data).toString('base64')),
  PartitionKey: optional(
    fc.oneof(fc.string({ unit: 'grapheme' }), fc.constantFrom('\\', '"', '\\"', '}],', null)),
  ),
  ApproximateArrivalTimestamp: fc.integer({ min: 0, max: 4e12 }).map((ms) => ms / 1000),
  EncryptionType: optional(fc.constant('KMS')),
  DataSet: optional(fc.jsonValue({ maxDepth: 2 })),
});

const reply = fc.record({
  Records: fc.array(record),
  NextShardIterator: fc.option(fc.base64String({ minLength: 4 })),
  MillisBehindLatest: optional(fc.nat()),
  ChildShards: optional(fc.array(fc.record({ ShardId: fc.string(), ParentShards: fc.array(fc.string()) }))),
});

/** JSON in one of its many spellings: any key order, blanks, escapes and exponents. */
function spell(value, chance: (oneIn: number) => boolean): string {
  const blank = () => (chance(6) ? ' \n\t\r'.slice(chance(2) ? 0 : 3) : '');
  const join = (parts) => parts.map((part) => blank() + part + blank()).join(',') || blank();
  const escapeUnit = (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`;
  if (Array.isArray(value)) return `[${join(value.map((item) => spell(item, chance)))}]`;
  if (typeof value === 'number' && chance(3)) return value.toExponential().toUpperCase();
  if (typeof value === 'string' && chance(5)) {
    const escaped = [...value].map((character) => {
      if (chance(20)) return character.split('').map(escapeUnit).join('');
      return character === '/' ? '\\/' : JSON.stringify(character).slice(1, -1);
    });
    return `"${escaped.join('')}"`;
  }
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.entries(value)
    .filter(([, member]) => member !== undefined)
    .sort(() => (chance(2) ? 1 : -1));
  return `{${join(members.map(([key, member]) => `${spell(key, chance)}${blank()}:${blank()}${spell(member, chance)}`))}}`;
}

const spelled = fc
  .tuple(reply, fc.infiniteStream(fc.noBias(fc.nat(599))))
  .map(([value, dice]) => Buffer.from(spell(value, (oneIn) => dice.next().value % oneIn === 0)));

function scanned(body: Buffer) {
  const { page, ...rest } = scanRecordsReply(Buffer.from(body));
  const records = Array.from({ length: page.payloads.count }, (_, index) => [
    page.payloads.view(index).toString('hex'),
    page.sequenceNumber(index),
    page.partitionKey(index),
    page.arrivalTime(index),
  ]);
  return { records, payloadBytes: page.payloadBytes, ...rest };
}

test('reads what the SDK reads, however the JSON is spelled', async () => {
  let body: Buffer;
  const client = new KinesisClient({
    requestHandler: { handle: async () => ({ response: { statusCode: 200, headers: {}, body } }) },
  });
  const property = fc.asyncProperty(spelled, async (text) => {
    body = text;
    const parsed = await client.send(new GetRecordsCommand({ ShardIterator: 'any' }));
    expect(scanned(text)).toEqual({
      records: parsed.Records.map((item) => [
        Buffer.from(item.Data).toString('hex'),
        item.SequenceNumber,
        item.PartitionKey ?? undefined,
        item.ApproximateArrivalTimestamp.getTime(),
      ]),
      payloadBytes: parsed.Records.reduce((sum, item) => sum + item.Data.length, 0),
      nextIterator: parsed.NextShardIterator ?? undefined,
      lagMs: parsed.MillisBehindLatest,
      childIds: (parsed.ChildShards ?? []).map((child) => child.ShardId),
    });
  });
  await fc.assert(property, { seed: 1, numRuns: 300 });
});

test('refuses a reply that is cut anywhere', () => {
  for (const body of fc.sample(spelled, { seed: 2, numRuns: 6 })) {
    for (let length = 0; length < body.length; length++) {
      expect(() => scanRecordsReply(Buffer.from(body.subarray(0, length)))).toThrow('GetRecords');
    }
  }
});

test.for([
  '{}',
  '{"Records":null}',
  '{"Records":[{}]}',
  '{"Records":[{"Data":"YQ=="}]}',
  '{"Records":[{"SequenceNumber":"1"}]}',
  '{"Records":[{"SequenceNumber":"1","Data":"Y*=="}]}',
  '{"Records":[{"SequenceNumber":"1","Data":"YQ"}]}',
  '{"Records":[]}{}',
])('refuses %s', (body) => {
  expect(() => scanRecordsReply(Buffer.from(body))).toThrow(expect.objectContaining({ code: 'BAD_REPLY' }));
});

test('reads more small records than it made room for', () => {
  const Records = Array.from({ length: 500 }, (_, index) => ({ SequenceNumber: `${index}`, Data: 'YQ==' }));
  const { records } = scanned(Buffer.from(JSON.stringify({ Records })));
  expect(records).toEqual(Records.map(({ SequenceNumber }) => ['61', SequenceNumber, undefined, 0]));
});

/** A reply whose second record follows a long one, and so is decoded natively. */
const afterLong = (Data: string) =>
  Buffer.from(
    `{"Records":[{"SequenceNumber":"1","Data":"${'QUJD'.repeat(100)}"},{"Data":"${Data}","SequenceNumber":"2"}]}`,
  );

test.for([0, 1, 49_151, 49_152, 49_153, 150_000])('reads %i bytes after a long record', (length) => {
  const data = Buffer.from(Array.from({ length }, (_, index) => index * 31));
  const text = data.toString('base64');
  const escapedLate = text.slice(0, 65_530) + text.slice(65_530).replaceAll('/', '\\/');
  for (const spelling of [text, escapedLate]) {
    expect(scanned(afterLong(spelling)).records[1]).toEqual([data.toString('hex'), '2', undefined, 0]);
  }
});

test.for(['Y*==', 'YQ', 'YQ==YQ==', 'YQ =', '===='])('refuses %s after a long record', (Data) => {
  expect(() => scanRecordsReply(afterLong(Data))).toThrow(expect.objectContaining({ code: 'BAD_REPLY' }));
});

test("a released page keeps its metadata, whatever becomes of the reply's memory", () => {
  const property = fc.property(spelled, (text) => {
    const reply = Buffer.from(text);
    const { page } = scanRecordsReply(reply);
    page.release(true);
    reply.fill(0);
    page.release(true);
    for (const [index, [, ...metadata]] of scanned(text).records.entries()) {
      expect([page.sequenceNumber(index), page.partitionKey(index), page.arrivalTime(index)]).toEqual(
        metadata,
      );
    }
  });
  fc.assert(property, { seed: 3, numRuns: 100 });
});
