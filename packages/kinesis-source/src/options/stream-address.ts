import type { AwsService } from '@millrace/aws-base';
import { OptionError } from '@millrace/core';

export const KINESIS: AwsService = { name: 'kinesis', protocol: 'HTTP2' };

const NAME = /^[\w.-]{1,128}$/;
const ARN = /^arn:aws[a-z-]*:kinesis:([a-z\d-]+):\d+:stream\/([\w.-]{1,128})$/;

export interface StreamAddress {
  readonly name: string;
  readonly arn?: string;
  readonly region?: string;
}

export function parseStreamArn(key: string, arn: string): StreamAddress {
  const [, region, name] = ARN.exec(arn) ?? [];
  if (name) return { name, arn, region };
  throw new OptionError(
    key,
    `Option '${key}' is '${arn.slice(0, 200)}'. It must be a stream's ARN, such as arn:aws:kinesis:us-east-1:123456789012:stream/clicks.`,
  );
}

export function parseStreamName(key: string, name: string): StreamAddress {
  if (typeof name === 'string' && NAME.test(name)) return { name };
  throw new OptionError(
    key,
    `Option '${key}' is '${String(name).slice(0, 200)}'. It must be a stream's name: 1 to 128 letters, digits, '_', '.' or '-'.`,
  );
}
