import { OptionError } from '@millrace/core';

const NAME = /^[\w.-]{1,128}$/;
const ARN = /^arn:aws[a-z-]*:kinesis:([a-z0-9-]+):\d{12}:stream\/([\w.-]{1,128})$/;

export interface StreamAddress {
  /** As requests carry it. Some emulators need the name beside the ARN. */
  readonly target: { readonly StreamName: string; readonly StreamARN?: string };
  readonly region?: string;
}

export function addressOfName(key: string, name: unknown): StreamAddress {
  if (typeof name === 'string' && NAME.test(name)) return { target: { StreamName: name } };
  throw new OptionError(
    key,
    `Option '${key}' is '${String(name).slice(0, 200)}'. It must be a stream's name: 1 to 128 letters, digits, '_', '.' or '-'.`,
  );
}

export function addressOfArn(key: string, arn: string): StreamAddress {
  const [, region, name] = ARN.exec(arn) ?? [];
  if (name !== undefined) return { target: { StreamName: name, StreamARN: arn }, region };
  throw new OptionError(
    key,
    `Option '${key}' is '${String(arn).slice(0, 200)}'. It must be a stream's ARN: arn:aws:kinesis:REGION:ACCOUNT:stream/NAME.`,
  );
}
