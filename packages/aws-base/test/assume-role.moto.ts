import { GetCallerIdentityCommand, STSClient } from '@aws-sdk/client-sts';
import { startMoto } from '@millrace-tooling/emulators';
import { expect, onTestFinished, test } from 'vitest';
import { AwsConnection } from '../src/index.js';

test('moto sees the outer of two nested roles', async () => {
  const moto = await startMoto();
  onTestFinished(() => moto.close());
  const clientProperties = {
    'aws.region': moto.region,
    'aws.endpoint': moto.endpoint,
    'aws.credentials.provider': 'ASSUME_ROLE',
    'aws.credentials.role.arn': 'arn:aws:iam::111111111111:role/writer',
    'aws.credentials.role.sessionName': 'nightly',
    'aws.credentials.role.externalId': 'ticket',
    'aws.credentials.role.stsEndpoint': moto.endpoint,
    'aws.credentials.role.provider': 'ASSUME_ROLE',
    'aws.credentials.role.provider.role.arn': 'arn:aws:iam::222222222222:role/gateway',
  };
  // HTTP/2 by default, so that the fall back meets a server that is not Node's.
  const connection = new AwsConnection(STSClient, { name: 'sts', protocol: 'HTTP2' }, { clientProperties });
  onTestFinished(() => connection.close());

  const { Arn } = await connection.send(new GetCallerIdentityCommand({}));
  expect(Arn).toBe('arn:aws:sts::111111111111:assumed-role/writer/nightly');
});
