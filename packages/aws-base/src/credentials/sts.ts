import { readFile } from 'node:fs/promises';
import type { Credentials, STSClientConfig } from '@aws-sdk/client-sts';
import type { AwsCredentials } from '../config/types.js';
import { AwsCallError, CredentialsError, ReplyShapeError, reasonOf } from '../errors/errors.js';
import type { HttpHandler } from '../http/handler.js';
import type { ProviderSettings } from './choice.js';

/** How providers reach STS: in the connector's region, and never at the connector's endpoint. */
export interface StsAccess {
  readonly region: string;
  readonly requestHandler: HttpHandler;
}

export function stsConfig(sts: StsAccess, { stsEndpoint }: ProviderSettings): STSClientConfig {
  // The SDK's type asks for methods that only its extensions call.
  return { ...sts, ...(stsEndpoint && { endpoint: stsEndpoint }) } as unknown as STSClientConfig;
}

async function sessionOf(
  operation: string,
  roleArn: string,
  call: Promise<{ Credentials?: Credentials }>,
): Promise<AwsCredentials> {
  try {
    const { AccessKeyId, SecretAccessKey, SessionToken, Expiration } = (await call).Credentials ?? {};
    if (!AccessKeyId || !SecretAccessKey) throw new ReplyShapeError(operation, 'it holds no credentials');
    return {
      accessKeyId: AccessKeyId,
      secretAccessKey: SecretAccessKey,
      sessionToken: SessionToken,
      expiration: Expiration,
    };
  } catch (cause) {
    throw new AwsCallError(operation, `role '${roleArn}'`, cause);
  }
}

const defaultSessionName = (): string => `millrace-${Date.now()}`;

export async function assumeRole(
  settings: ProviderSettings,
  caller: AwsCredentials,
  sts: StsAccess,
): Promise<AwsCredentials> {
  const { AssumeRoleCommand, STSClient } = await import('@aws-sdk/client-sts');
  const { roleArn = '', roleSessionName = defaultSessionName(), roleExternalId } = settings;
  const client = new STSClient({ ...stsConfig(sts, settings), credentials: { ...caller } });
  const command = new AssumeRoleCommand({
    RoleArn: roleArn,
    RoleSessionName: roleSessionName,
    ExternalId: roleExternalId,
  });
  return sessionOf('AssumeRole', roleArn, client.send(command));
}

/** Undefined when neither the options nor the environment name a role and a token file. */
export async function assumeRoleWithWebIdentity(
  settings: ProviderSettings,
  sts: StsAccess,
): Promise<AwsCredentials | undefined> {
  const {
    roleArn = process.env.AWS_ROLE_ARN,
    roleSessionName = process.env.AWS_ROLE_SESSION_NAME || defaultSessionName(),
    webIdentityTokenFile = process.env.AWS_WEB_IDENTITY_TOKEN_FILE,
  } = settings;
  if (!roleArn || !webIdentityTokenFile) return undefined;

  // Read each time, because the platform replaces the token.
  const token = await readFile(webIdentityTokenFile, 'utf8').catch((cause: unknown) => {
    throw new CredentialsError(`The web identity token cannot be read: ${reasonOf(cause)}`, { cause });
  });
  const { AssumeRoleWithWebIdentityCommand, STSClient } = await import('@aws-sdk/client-sts');
  const command = new AssumeRoleWithWebIdentityCommand({
    RoleArn: roleArn,
    RoleSessionName: roleSessionName,
    WebIdentityToken: token.trim(),
  });
  return sessionOf(
    'AssumeRoleWithWebIdentity',
    roleArn,
    new STSClient(stsConfig(sts, settings)).send(command),
  );
}
