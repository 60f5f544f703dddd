import { systemProperties } from '@millrace/core';
import type { AwsCredentials } from '../config/types.js';
import { CredentialsError, reasonOf } from '../errors/errors.js';
import type { ProviderSettings } from './choice.js';
import { assumeRoleWithWebIdentity, type StsAccess, stsConfig } from './sts.js';

/** A place to look. It gives credentials, or says why it has none; it throws when it is set up but broken. */
export type Source = (settings: ProviderSettings, sts: StsAccess) => Promise<AwsCredentials | string>;

export const fromEnvironment: Source = async () => {
  const {
    AWS_ACCESS_KEY_ID: accessKeyId,
    AWS_SECRET_ACCESS_KEY: secretAccessKey,
    AWS_SESSION_TOKEN: token,
  } = process.env;
  if (!accessKeyId || !secretAccessKey) return 'AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY are not both set';
  return { accessKeyId, secretAccessKey, sessionToken: token || undefined };
};

export const fromSystemProperties: Source = async () => {
  const accessKeyId = systemProperties.get('aws.accessKeyId');
  // Flink's manual gives the first name, and the Java SDK reads the second.
  const secretAccessKey =
    systemProperties.get('aws.secretKey') ?? systemProperties.get('aws.secretAccessKey');
  if (!accessKeyId || !secretAccessKey)
    return 'the properties aws.accessKeyId and aws.secretKey are not both set';
  return { accessKeyId, secretAccessKey, sessionToken: systemProperties.get('aws.sessionToken') };
};

export const fromWebIdentity: Source = async (settings, sts) =>
  (await assumeRoleWithWebIdentity(settings, sts)) ??
  'a web identity needs a role and a token file, from the options or from AWS_ROLE_ARN and AWS_WEB_IDENTITY_TOKEN_FILE';

export const fromProfile: Source = async (settings, sts) => {
  const { fromIni } = await import('@aws-sdk/credential-provider-ini');
  const { profilePath, profileName = process.env.AWS_PROFILE || 'default' } = settings;
  const described = `the profile '${profileName}'${profilePath ? ` in ${profilePath}` : ''}`;
  try {
    return await fromIni({
      profile: profileName,
      filepath: profilePath,
      configFilepath: profilePath,
      ignoreCache: true,
      clientConfig: stsConfig(sts, settings),
    })();
  } catch (cause) {
    if (reasonOf(cause).includes('Could not resolve credentials using profile'))
      return `${described} is missing or holds no credentials`;
    throw new CredentialsError(`No AWS credentials from ${described}: ${reasonOf(cause)}`, { cause });
  }
};

/** The container's endpoint if the platform names one, and otherwise the instance's metadata service. */
export const fromHost: Source = async () => {
  const { env } = process;
  const inContainer = env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI || env.AWS_CONTAINER_CREDENTIALS_FULL_URI;
  const metadataIsOff = env.AWS_EC2_METADATA_DISABLED && env.AWS_EC2_METADATA_DISABLED !== 'false';
  if (!inContainer && metadataIsOff) return 'this is no container, and instance metadata is turned off';
  try {
    if (inContainer) return await (await import('@aws-sdk/credential-provider-http')).fromHttp({})();
    return await (await import('@smithy/credential-provider-imds')).fromInstanceMetadata({ maxRetries: 1 })();
  } catch (cause) {
    return `the ${inContainer ? "container's endpoint" : 'instance metadata service'} gave none (${reasonOf(cause)})`;
  }
};
