import { Kinesis } from '@aws-sdk/client-kinesis';
import { STS } from '@aws-sdk/client-sts';
import { expect, test } from 'vitest';
import { startLocal } from '../src/index.js';
import { named, PROTOCOLS, setUp } from './support.js';

const RoleSessionName = 'session';

const keysOf = ({ Credentials }) => ({
  accessKeyId: Credentials.AccessKeyId,
  secretAccessKey: Credentials.SecretAccessKey,
  sessionToken: Credentials.SessionToken,
});
const listAs = (aws, credentials) =>
  new Kinesis({ ...aws.config, credentials, maxAttempts: 1 }).listStreams();

test.each(PROTOCOLS)('the signatures of the SDK pass the check, over %s', async (protocol) => {
  const { aws, put, firehose, dynamodb } = await setUp({ checkSignatures: true }, protocol);
  await put('é');
  await firehose.listDeliveryStreams();
  await dynamodb.listTables();
  expect(aws.calls().map((call) => call.identity)).toEqual(['root', 'root', 'root']);
});

test('a wrong secret or an unknown key is refused only when signatures are checked', async () => {
  await using strict = await startLocal({ checkSignatures: true });
  await using lenient = await startLocal();
  const wrongSecret = { accessKeyId: 'test', secretAccessKey: 'other' };
  const unknownKey = { accessKeyId: 'other', secretAccessKey: 'test' };
  await expect(listAs(strict, wrongSecret)).rejects.toMatchObject(named('InvalidSignatureException'));
  await expect(listAs(strict, unknownKey)).rejects.toMatchObject(named('UnrecognizedClientException'));
  expect((await listAs(lenient, unknownKey)).StreamNames).toEqual([]);
});

test('a role checks its caller and its external id, and its session signs later calls', async () => {
  await using aws = await startLocal({ checkSignatures: true });
  const alice = new STS({ ...aws.config, credentials: aws.sts.addUser('alice') });
  const RoleArn = aws.sts.addRole('writer', { trusts: ['alice'], externalId: 'x' });
  const request = { RoleArn, RoleSessionName, ExternalId: 'x' };
  await expect(new STS(aws.config).assumeRole(request)).rejects.toMatchObject(named('AccessDenied'));
  await expect(alice.assumeRole({ ...request, ExternalId: 'y' })).rejects.toMatchObject(
    named('AccessDenied'),
  );

  const credentials = keysOf(await alice.assumeRole(request));
  const { Arn } = await new STS({ ...aws.config, credentials }).getCallerIdentity();
  expect(Arn).toBe('arn:aws:sts::000000000000:assumed-role/writer/session');
  expect(aws.calls().map((call) => call.identity)).toEqual(['root', 'alice', 'alice', 'writer']);
  await expect(listAs(aws, { ...credentials, sessionToken: undefined })).rejects.toThrow(
    /token .* is invalid/,
  );
});

test('a web identity needs the right token and no signature', async () => {
  await using aws = await startLocal({ checkSignatures: true });
  const RoleArn = aws.sts.addRole('web', { webIdentityToken: 'right' });
  const assume = (WebIdentityToken: string) =>
    new STS(aws.config).assumeRoleWithWebIdentity({ RoleArn, RoleSessionName, WebIdentityToken });
  await expect(assume('wrong')).rejects.toMatchObject(named('InvalidIdentityTokenException'));
  await listAs(aws, keysOf(await assume('right')));
  expect(aws.calls('ListStreams')[0].identity).toBe('web');
});

test('a session expires with time, or on request', async () => {
  await using aws = await startLocal();
  const RoleArn = aws.sts.addRole('brief', { sessionMs: 120_000 });
  const assume = async () => keysOf(await new STS(aws.config).assumeRole({ RoleArn, RoleSessionName }));
  const first = await assume();
  aws.clockOffsetMs = 120_000;
  await expect(listAs(aws, first)).rejects.toMatchObject(named('ExpiredTokenException'));
  const second = await assume();
  await listAs(aws, second);
  aws.sts.expireSessions();
  await expect(listAs(aws, second)).rejects.toMatchObject(named('ExpiredTokenException'));
});

test.each([
  [20, /Signature expired/],
  [-20, /Signature not yet current/],
])('a clock that is %i minutes off gives the error from which the SDK recovers', async (minutes, message) => {
  const { aws, put, stored } = await setUp({ checkSignatures: true });
  aws.clockOffsetMs = minutes * 60_000;
  await expect(put('a')).rejects.toThrow(message);
  await put('b');
  expect(stored()).toEqual(['b']);
});
