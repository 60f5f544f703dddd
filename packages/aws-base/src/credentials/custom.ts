import { loadClass, OptionError } from '@millrace/core';
import type { AwsCredentials, AwsCredentialsProvider } from '../config/types.js';
import type { CredentialChoice } from './choice.js';

type CustomChoice = Extract<CredentialChoice, { provider: 'CUSTOM' }>;
type Properties = CustomChoice['properties'];

/** The method of the Java SDK's providers, in its second and its first version. */
interface ProviderObject {
  resolveCredentials?: AwsCredentialsProvider;
  getCredentials?: AwsCredentialsProvider;
}

function methodOf(value: unknown): AwsCredentialsProvider | undefined {
  const object = value as ProviderObject | null | undefined;
  const method = object?.resolveCredentials ?? object?.getCredentials;
  return typeof method === 'function' ? method.bind(object) : undefined;
}

/**
 * Loads a CUSTOM provider. A class is built with the properties. A function is called with them,
 * and gives a provider or the credentials themselves.
 */
export async function loadCustomProvider({
  key,
  className,
  properties,
}: CustomChoice): Promise<AwsCredentialsProvider> {
  const loaded = await loadClass(key, className);
  let made = loaded;
  if (typeof loaded === 'function') {
    const isClass = /^class\b/.test(Function.prototype.toString.call(loaded)) || methodOf(loaded.prototype);
    made = isClass
      ? new (loaded as new (given: Properties) => unknown)(properties)
      : await loaded(properties);
    if ((made as AwsCredentials | undefined)?.accessKeyId && !isClass) {
      return firstThen(made as AwsCredentials, () => loaded(properties));
    }
  }
  const provider = typeof made === 'function' ? (made as AwsCredentialsProvider) : methodOf(made);
  if (provider) return provider;
  throw new OptionError(
    key,
    `Option '${key}' names '${className}', which is no credentials provider. It must be a class with a resolveCredentials method, or a function that returns credentials or a provider.`,
  );
}

function firstThen(first: AwsCredentials, later: AwsCredentialsProvider): AwsCredentialsProvider {
  const unused = [first];
  return () => unused.pop() ?? later();
}
