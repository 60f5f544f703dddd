import { gunzipSync } from 'node:zlib';
import { CreateDeliveryStreamCommand, FirehoseClient } from '@aws-sdk/client-firehose';
import { CreateBucketCommand, GetObjectCommand, ListObjectsV2Command, S3Client } from '@aws-sdk/client-s3';
import { startMoto } from '@millrace-tooling/emulators';
import { afterAll, expect, test } from 'vitest';
import { FirehoseSink } from '../src/index.js';

const moto = await startMoto();
const s3 = new S3Client({ ...moto.config, forcePathStyle: true });
const firehose = new FirehoseClient(moto.config);
afterAll(async () => {
  s3.destroy();
  firehose.destroy();
  await moto.close();
});

const RoleARN = 'arn:aws:iam::123456789012:role/writer';
const assumeRole = {
  'aws.credentials.provider': 'ASSUME_ROLE',
  'aws.credentials.role.arn': RoleARN,
  'aws.credentials.role.sessionName': 'test',
  'aws.credentials.role.stsEndpoint': moto.endpoint,
};

test.each([
  ['plain', {}, (bytes) => bytes],
  ['packed-gzip', { pack: true, compression: 'gzip' }, gunzipSync],
  ['assumed-role', { credentials: undefined, clientProperties: assumeRole }, (bytes) => bytes],
])("%s records are read back from moto's S3", async (name, options, decompress) => {
  await s3.send(new CreateBucketCommand({ Bucket: name }));
  const ExtendedS3DestinationConfiguration = { RoleARN, BucketARN: `arn:aws:s3:::${name}` };
  await firehose.send(
    new CreateDeliveryStreamCommand({ DeliveryStreamName: name, ExtendedS3DestinationConfiguration }),
  );

  const records = Array.from({ length: 1200 }, (_, id) => ({ id, city: 'Zürich' }));
  const sink = new FirehoseSink({
    ...moto.config,
    deliveryStream: name,
    serialize: JSON.stringify,
    delimiter: '\n',
    ...options,
  });
  await sink.writeBatch({ records });
  await sink.close();

  let text = '';
  for (const { Key } of (await s3.send(new ListObjectsV2Command({ Bucket: name }))).Contents) {
    const { Body } = await s3.send(new GetObjectCommand({ Bucket: name, Key }));
    text += decompress(Buffer.from(await Body.transformToByteArray()));
  }
  const read = text
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));
  expect(read.sort((a, b) => a.id - b.id)).toEqual(records);
});

test('a missing stream is named', async () => {
  const sink = new FirehoseSink({ ...moto.config, deliveryStream: 'missing', serialize: String });
  await expect(sink.open()).rejects.toThrow(/'missing' in us-east-1.*ResourceNotFound/);
});
