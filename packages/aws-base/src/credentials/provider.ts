import { isMillraceError } from '@millrace/core';
import type { AwsCredentials, AwsCredentialsProvider } from '../config/types.js';
import { CredentialsError, reasonOf } from '../errors/errors.js';
import type { CredentialChoice } from './choice.js';
import { loadCustomProvider } from './custom.js';
import { fromEnvironment, fromHost, fromProfile, fromSystemProperties, fromWebIdentity } from './sources.js';
import { assumeRole, type StsAccess } from './sts.js';

export type Fetch = (options?: { forceRefresh?: boolean }) => Promise<AwsCredentials>;

const SOURCES = {
  AUTO: [fromEnvironment, fromSystemProperties, fromWebIdentity, fromProfile, fromHost],
  ENV_VAR: [fromEnvironment],
  SYS_PROP: [fromSystemProperties],
  WEB_IDENTITY_TOKEN: [fromWebIdentity],
  PROFILE: [fromProfile],
};

/** Checks what the user's code gives. */
function guarded(described: string, provider: AwsCredentialsProvider): Fetch {
  return async (options) => {
    let credentials: AwsCredentials | undefined;
    try {
      credentials = await provider(options);
    } catch (cause) {
      if (isMillraceError(cause)) throw cause;
      throw new CredentialsError(`${described} failed: ${reasonOf(cause)}`, { cause });
    }
    if (!credentials?.accessKeyId || !credentials.secretAccessKey) {
      throw new CredentialsError(
        `${described} must give an object with 'accessKeyId' and 'secretAccessKey'.`,
      );
    }
    // A copy, because the SDK marks the object that it is given.
    const { expiration } = credentials;
    return { ...credentials, expiration: expiration ? new Date(expiration) : undefined };
  };
}

/** The function that fetches new credentials for a choice. It caches nothing. */
export function createProvider(choice: CredentialChoice, sts: StsAccess): Fetch {
  switch (choice.provider) {
    case 'GIVEN': {
      const { given } = choice;
      return guarded('The credentials provider', typeof given === 'function' ? given : () => given);
    }
    case 'CUSTOM': {
      let provider: AwsCredentialsProvider | undefined;
      return guarded(`The credentials provider '${choice.className}'`, async (options) => {
        provider ??= await loadCustomProvider(choice);
        return provider(options);
      });
    }
    case 'ASSUME_ROLE': {
      const caller = createProvider(choice.caller, sts);
      return async (options) => assumeRole(choice.settings, await caller(options), sts);
    }
    default:
      return async () => {
        const reasons: string[] = [];
        for (const source of SOURCES[choice.provider]) {
          const found = await source(choice.settings, sts);
          if (typeof found !== 'string') return found;
          reasons.push(found);
        }
        throw new CredentialsError(
          `The ${choice.provider} provider found no AWS credentials: ${reasons.join('; ')}.`,
        );
      };
  }
}
