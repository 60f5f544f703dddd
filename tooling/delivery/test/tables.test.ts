import { gunzipSync } from 'node:zlib';
import { registerClass } from '@millrace/core';
import { firehoseSinkFactory } from '@millrace/firehose-sink/table';
import { kinesisLegacySinkFactory, kinesisSinkFactory } from '@millrace/kinesis-sink/table';
import { startLocal } from '@millrace/local';
import { TableEnvironment } from '@millrace/sql';
import { selfSignedCertificate } from '@millrace-tooling/emulators';
import { afterEach, beforeEach, describe, expect, test } from 'vitest';

const STREAM_ARN = 'arn:aws:kinesis:us-east-1:000000000000:stream/target';
const CONNECTORS = {
  kinesis: { 'stream.arn': STREAM_ARN, 'aws.region': 'us-east-1' },
  'kinesis-legacy': { stream: 'target' },
  firehose: { 'delivery-stream': 'target', 'aws.region': 'us-east-1' },
};

let aws = null;
let warnings = [];
beforeEach(async () => {
  warnings = [];
  aws = await startLocal();
  aws.kinesis.createStream('target');
  aws.firehose.createDeliveryStream('target');
});
afterEach(() => aws.close());

function environment() {
  const logger = { debug() {}, info() {}, warn: (message) => warnings.push(message), error() {} };
  const factories = [kinesisSinkFactory, kinesisLegacySinkFactory, firehoseSinkFactory];
  return new TableEnvironment({ factories, discovery: false, logger });
}

function script({ connector = 'kinesis', columns = 'a STRING', by, into = '', rows = "('x')", options }) {
  const all = {
    connector,
    format: 'csv',
    'aws.endpoint': aws.endpoint,
    ...CONNECTORS[connector],
    ...options,
  };
  const pairs = Object.entries(all).flatMap(([key, value]) =>
    value === undefined ? [] : `'${key}' = '${value}'`,
  );
  return `CREATE TABLE t (${columns}) ${by ? `PARTITIONED BY (${by})` : ''} WITH (${pairs});
    INSERT INTO t ${into} VALUES ${rows}`;
}

const plan = (table) => environment().plan(script(table));
const insert = async (table, runOptions) =>
  (await environment().executeSql(script(table), runOptions)).wait();
const stored = () => aws.kinesis.records('target');
const keys = () => stored().map(({ partitionKey }) => partitionKey);
const THREE = "('a'), ('b'), ('c')";

describe.each(Object.keys(CONNECTORS))('a %s table', (connector) => {
  const isFirehose = connector === 'firehose';
  const operation = isFirehose ? 'PutRecordBatch' : 'PutRecords';
  const payloads = () => (isFirehose ? aws.firehose.records('target') : stored().map(({ data }) => data));

  test('writes rows in its format, and names what --local must create', async () => {
    await insert({ connector, options: { format: 'json' } });
    expect(payloads().map(String)).toEqual(['{"a":"x"}']);
    const kind = isFirehose ? 'firehose-stream' : 'kinesis-stream';
    expect((await plan({ connector })).resources).toEqual([{ kind, name: 'target' }]);
  });

  test('passes on the shared options', async () => {
    const letters = [];
    registerClass('keep', ({ reason, record }) => letters.push([reason, record]));
    const options = {
      'sink.batch.max-size': 2,
      'sink.compression': 'gzip',
      'sink.record.max-size': 60,
      'sink.dead-letter.handler': 'keep',
      'sink.http-client.protocol.version': 'HTTP1_1',
    };
    const long = 'The quick brown fox jumps over the lazy dog 0123456789';
    await insert({ connector, rows: `${THREE}, ('${long}')`, options });
    expect(payloads().map((data) => String(gunzipSync(data)))).toEqual(['a', 'b', 'c']);
    expect(aws.calls(operation).map(({ protocol }) => protocol)).toEqual(['http/1.1', 'http/1.1']);
    expect(letters).toEqual([['too-large', [long]]]);
  });

  test('fails the job at the first error when told to', async () => {
    aws.inject({ operation, times: 1, failEntries: [0] });
    await expect(insert({ connector, options: { 'sink.fail-on-error': true } })).rejects.toThrow(
      'fail-on-error',
    );
  });

  test.each([
    [{ 'sink.batch.maxsize': 1 }, "Did you mean 'sink.batch.max-size'"],
    [{ 'sink.flush-buffer.size': '5 MB' }, 'must be a whole number'],
    [{ 'sink.requests.max-buffered': 500 }, "must be greater than 'sink.batch.max-size'"],
    [{ 'sink.dead-letter.handler': 'org.example.Handler' }, "'module#export'"],
    [{ 'aws.region': undefined, 'aws.endpoint': undefined }, "'aws.region'"],
  ])('refuses %o while planning', async (options, message) => {
    await expect(plan({ connector, options })).rejects.toThrow(message);
  });
});

describe('PARTITIONED BY', () => {
  test('prints values as Java does, in the order of the clause', async () => {
    await insert({
      columns: 's STRING, b BOOLEAN, l BIGINT, f FLOAT, d DOUBLE',
      by: 'd, f, l, b, s',
      rows: "('é', TRUE, 9223372036854775807, 1.1, 1e7), (NULL, NULL, NULL, NULL, NULL)",
    });
    expect(keys()).toEqual(['1.0E7|1.1|9223372036854775807|true|é', 'null|null|null|null|null']);
  });

  test.each(['', '--'])('joins with the delimiter %j, and takes a static partition', async (delimiter) => {
    const options = { 'sink.partitioner-field-delimiter': delimiter };
    await insert({ columns: 'a STRING, b DOUBLE', by: 'a, b', into: 'PARTITION (b = 7)', options });
    expect(keys()).toEqual([`x${delimiter}7`]);
  });

  test('cuts a long key to one that the service accepts', async () => {
    const x = (length) => 'x'.repeat(length);
    const rows = [x(257), x(255), x(254), `${x(255)}🔑`, `${x(254)}🔑x`].map((value) => `('${value}', 'yz')`);
    await insert({ columns: 'a STRING, b STRING', by: 'a, b', rows: rows.join() });
    expect(keys()).toEqual([x(256), x(255), `${x(254)}|y`, x(255), `${x(254)}🔑`]);
  });

  test('an empty key is a clear error', async () => {
    await expect(insert({ by: 'a', rows: "('')" })).rejects.toThrow('partition key is empty');
  });

  test.each([
    [
      { by: 'a', options: { 'sink.partitioner': 'random' } },
      'cannot be set on a table that has PARTITIONED BY',
    ],
    [{ by: 'a', columns: 'a DECIMAL(5, 2)', rows: '(1)' }, 'a (DECIMAL(5, 2))'],
    [{ by: 'a', connector: 'firehose' }, 'Firehose records have no partition key'],
  ])('refuses %j', async (table, message) => {
    await expect(plan(table)).rejects.toThrow(message);
  });
});

describe('sink.partitioner', () => {
  test('random is the default', async () => {
    await insert({ rows: THREE, options: { 'sink.partitioner-field-delimiter': ',' } });
    await insert({ rows: THREE, options: { 'sink.partitioner': 'random' } });
    expect(new Set(keys()).size).toBe(6);
    expect(warnings).toContainEqual(expect.stringContaining('the table has no PARTITIONED BY'));
  });

  test("fixed is the subtask's index", async () => {
    const format = { changelog: 'append', createEncoder: () => ({ encode() {} }) };
    const rawOptions = { ...CONNECTORS.kinesis, 'aws.endpoint': aws.endpoint, 'sink.partitioner': 'fixed' };
    const planned = kinesisSinkFactory.plan({ rawOptions, partitionedBy: [], format });
    await using sink = await planned.create({ subtask: { index: 3, count: 4 } });
    await sink.write([]);
    await sink.flush();
    expect(keys()).toEqual(['3']);
  });

  test('a custom one is a function or a class', async () => {
    const apply = (row, { columns, subtask }) => `${columns[0]}=${row[0]}/${subtask.index}`;
    registerClass('byFunction', apply);
    registerClass(
      'org.example.ByClass',
      class {
        apply = apply;
      },
    );
    for (const name of ['byFunction', 'org.example.ByClass'])
      await insert({ options: { 'sink.partitioner': name } });
    expect(keys()).toEqual(['a=x/0', 'a=x/0']);
    await expect(plan({ options: { 'sink.partitioner': 'fixd' } })).rejects.toThrow("Did you mean 'fixed'");
  });
});

describe('sink.producer.*', () => {
  test('sets its successors, unless they are set, and warns of the rest', async () => {
    const options = {
      'sink.producer.collection-max-size': 2,
      'sink.producer.collection-max-count': 1,
      'sink.producer.fail-on-error': true,
      'sink.fail-on-error': false,
      'sink.producer.aggregation-enabled': true,
      'sink.producer.verify-certificate': 'maybe',
      'sink.producer.kinesis-port': 1,
    };
    aws.inject({ operation: 'PutRecords', times: 1, fail: 'InternalFailure' });
    await insert({ rows: THREE, options });
    // The retry and the last row may go in either order.
    const sizes = aws.calls('PutRecords').map(({ input }) => input.Records.length);
    expect(sizes.sort()).toEqual([1, 2, 2]);
    const warned = warnings.flatMap(
      (message) => /^Option 'sink\.producer\.([\w-]+)'/.exec(message)?.[1] ?? [],
    );
    expect(warned).toEqual([
      'collection-max-count',
      'fail-on-error',
      'aggregation-enabled',
      'verify-certificate',
      'kinesis-port',
    ]);
  });

  test('gives the endpoint, and turns off certificate checks', async () => {
    await using secure = await startLocal({ tls: await selfSignedCertificate() });
    secure.kinesis.createStream('target');
    const options = {
      'aws.endpoint': undefined,
      'sink.producer.kinesis-endpoint': '127.0.0.1',
      'sink.producer.kinesis-port': secure.port,
      'sink.producer.verify-certificate': 'FALSE',
    };
    await insert({ options });
    expect(secure.kinesis.count('target')).toBe(1);
  });

  test('is named when its value is wrong', async () => {
    const options = { 'sink.producer.record-max-buffered-time': 'soon' };
    await expect(plan({ options })).rejects.toThrow(
      /'sink.flush-buffer.timeout' is 'soon'.*record-max-buffered-time/,
    );
  });
});

test('a Kinesis table aggregates, and orders by its key', async () => {
  await insert({ by: 'a', rows: THREE, options: { 'sink.aggregation.enabled': true } });
  expect(stored().map(({ data }) => data.toString('hex', 0, 4))).toEqual(['f3899ac2']);
  await insert({ by: 'a', rows: "('k'), ('k')", options: { 'sink.ordered': true } });
  expect(aws.count('PutRecords')).toBe(3);
  await expect(plan({ options: { 'sink.ordered': true } })).rejects.toThrow('random keys have no order');
});

test("a Kinesis table may carry its source's options", async () => {
  await insert({ options: { 'source.init.position': 'LATEST' } });
  await insert({
    connector: 'kinesis-legacy',
    options: { 'scan.stream.initpos': 'LATEST', 'aws.clientconfig.socketTimeout': 1 },
  });
  expect(stored()).toHaveLength(2);
});

test('a Firehose table packs rows, and reads escapes in its delimiter', async () => {
  const options = {
    'sink.record-delimiter': '\\r\\n',
    'sink.packing.enabled': true,
    'sink.packing.max-size': 6,
  };
  await insert({ connector: 'firehose', rows: THREE, options });
  expect(aws.firehose.records('target').map(String)).toEqual(['a\r\nb\r\n', 'c\r\n']);
});
