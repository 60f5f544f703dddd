import { mkdtemp, readFile, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { named, PROTOCOLS, setUp } from './support.js';

const DeliveryStreamName = 'clicks';

async function setUpDelivery(options = {}, protocol = 'http/1.1') {
  const { aws, firehose } = await setUp(options, protocol);
  await firehose.createDeliveryStream({ DeliveryStreamName });
  const put = (...data: (string | Buffer)[]) =>
    firehose.putRecordBatch({
      DeliveryStreamName,
      Records: data.map((item) => ({ Data: Buffer.from(item) })),
    });
  return { aws, firehose, put };
}

test.each(PROTOCOLS)('records are delivered with nothing between them, over %s', async (protocol) => {
  const { aws, firehose, put } = await setUpDelivery({}, protocol);
  aws.inject({ failEntries: [1], times: 1 });
  expect(await put('a', 'b', 'c')).toMatchObject({
    FailedPutCount: 1,
    RequestResponses: [{ RecordId: expect.any(String) }, { ErrorCode: 'ServiceUnavailableException' }, {}],
  });
  await firehose.putRecord({ DeliveryStreamName, Record: { Data: Buffer.from('d') } });
  expect(aws.firehose.text('clicks')).toBe('acd');
});

test('delivery to a folder appends to what an earlier run left', async () => {
  const deliveryDirectory = await mkdtemp(join(tmpdir(), 'millrace-'));
  onTestFinished(() => rm(deliveryDirectory, { recursive: true }));
  await (await setUpDelivery({ deliveryDirectory })).put('old\n');
  const { aws, put } = await setUpDelivery({ deliveryDirectory });
  await put('a\n', '', 'é\n');
  expect(await readFile(join(deliveryDirectory, 'clicks', 'data'), 'utf8')).toBe('old\na\né\n');
  expect(aws.firehose.records('clicks').map(String)).toEqual(['a\n', '', 'é\n']);
  expect(() => aws.firehose.createDeliveryStream('..')).toThrow(/pattern/);
});

test('limits hold to the byte', async () => {
  const { aws, put } = await setUpDelivery();
  const largest = Array(4).fill(Buffer.alloc(1_024_000));
  await expect(put(Buffer.alloc(1_024_001))).rejects.toMatchObject(named('ValidationException'));
  await expect(put(...Array(501).fill('x'))).rejects.toMatchObject(named('ValidationException'));
  await expect(put(...largest, Buffer.alloc(98_305))).rejects.toMatchObject(
    named('InvalidArgumentException'),
  );
  await put(...largest, Buffer.alloc(98_304));
  expect(aws.firehose.count('clicks')).toBe(5);
});

test('delivery streams are described, listed and deleted', async () => {
  const { aws, firehose, put } = await setUpDelivery();
  const { DeliveryStreamDescription } = await firehose.describeDeliveryStream({ DeliveryStreamName });
  expect(DeliveryStreamDescription.DeliveryStreamStatus).toBe('ACTIVE');
  aws.firehose.createDeliveryStream('views');
  expect((await firehose.listDeliveryStreams()).DeliveryStreamNames).toEqual(['clicks', 'views']);
  await firehose.deleteDeliveryStream({ DeliveryStreamName });
  aws.firehose.deleteDeliveryStream('views');
  expect(aws.firehose.deliveryStreams()).toEqual([]);
  await expect(put('a')).rejects.toMatchObject(named('ResourceNotFoundException'));
});
