import { expect, test, vi } from 'vitest';
import { DynamoDbStreamsSource } from '../src/index.js';

vi.mock('@aws-sdk/client-dynamodb-streams', () => {
  throw new Error('Cannot find package');
});

test('the DynamoDB Streams client is needed only at the first read, and is asked for by name', async () => {
  const source = new DynamoDbStreamsSource({
    streamArn: 'arn:aws:dynamodb:us-east-1:000000000000:table/t/stream/1',
  });
  await expect(source.read().next()).rejects.toThrow("needs the package '@aws-sdk/client-dynamodb-streams'");
});
