import { option, parseOptions, unknownOptionError, unknownOptionKeys } from '@millrace/core';
import type { CheckpointStore, StoreOpener } from '@millrace/runtime';
import { importOptional, UsageError } from './usage.js';

type Settings = Readonly<Record<string, string>>;

/** The S3 store declares its own keys. They are checked when it opens, since loading it is slow. */
export const storeSettings = {
  s3: option.family({
    key: 's3.*',
    pattern: /^s3\./,
    secret: true,
    text: 'How to reach an `s3://` location.',
  }),
};

export async function openStore(url: string, settings: Settings): Promise<CheckpointStore> {
  if (!/^s3[ap]?:\/\//.test(url))
    throw new UsageError(`Cannot open '${url}'. A location is a folder or an s3:// URL.`);
  const { openS3Store, s3StoreOptions } = await importOptional(
    '@millrace/checkpoint-s3',
    'An s3:// location',
    () => import('@millrace/checkpoint-s3'),
  );
  const { s3 } = parseOptions(storeSettings, settings);
  const [unknown] = unknownOptionKeys(s3, s3StoreOptions);
  if (unknown) throw unknownOptionError(unknown, s3StoreOptions);
  return openS3Store(url, parseOptions(s3StoreOptions, s3));
}

export const storeOpener =
  (settings: Settings = {}): StoreOpener =>
  (url) =>
    openStore(url, settings);
