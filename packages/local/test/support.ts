import { DynamoDB } from '@aws-sdk/client-dynamodb';
import { Firehose } from '@aws-sdk/client-firehose';
import { Kinesis } from '@aws-sdk/client-kinesis';
import { NodeHttp2Handler, NodeHttpHandler } from '@smithy/node-http-handler';
import { onTestFinished } from 'vitest';
import { type LocalOptions, startLocal } from '../src/index.js';

export const PROTOCOLS = ['http/1.1', 'h2'] as const;
export const MIB = 1024 * 1024;
export const HOUR_MS = 3_600_000;

export const shardId = (index: number) => `shardId-${String(index).padStart(12, '0')}`;
export const named = (name: string) => ({ name });
export const texts = (records) => records.map((record) => Buffer.from(record.Data).toString());
export const entries = (...data: (string | Buffer)[]) =>
  data.map((item) => ({ Data: Buffer.from(item), PartitionKey: 'k' }));

/** A server with the one-shard stream `clicks`, and SDK clients that never retry. */
export async function setUp(options: LocalOptions = {}, protocol = 'h2') {
  const aws = await startLocal(options);
  const requestHandler = protocol === 'h2' ? new NodeHttp2Handler() : new NodeHttpHandler();
  onTestFinished(async () => {
    requestHandler.destroy();
    await aws.close();
  });
  const config = { ...aws.config, maxAttempts: 1, requestHandler };
  const kinesis = new Kinesis(config);
  const StreamARN = aws.kinesis.createStream('clicks');

  const put = (...data: (string | Buffer)[]) => kinesis.putRecords({ StreamARN, Records: entries(...data) });
  const iterator = async (request = {}) => {
    const defaults = { StreamARN, ShardId: shardId(0), ShardIteratorType: 'TRIM_HORIZON' };
    return (await kinesis.getShardIterator({ ...defaults, ...request })).ShardIterator;
  };
  const read = async (request = {}) => kinesis.getRecords({ ShardIterator: await iterator(request) });
  const stored = () => aws.kinesis.records('clicks').map((record) => record.text);
  const clients = { kinesis, firehose: new Firehose(config), dynamodb: new DynamoDB(config) };
  return { aws, ...clients, StreamARN, put, iterator, read, stored };
}

/** Makes `count` calls at once, and returns the names of the errors among their answers. */
export async function errorsOf(count: number, call: () => Promise<unknown>) {
  const results = await Promise.allSettled(Array.from({ length: count }, call));
  return results.flatMap((result) => (result.status === 'rejected' ? [result.reason.name] : []));
}
