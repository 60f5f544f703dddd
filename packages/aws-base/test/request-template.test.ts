import { KinesisClient } from '@aws-sdk/client-kinesis';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RequestTemplate } from '../src/connection/request-template.js';

const lasting = {
  host: '127.0.0.1:9',
  'Content-Type': 'application/x-amz-json-1.1',
  'x-amz-target': 'Kinesis_20131202.PutRecords',
  'x-odd': '  two   words\t',
  'user-agent': 'never signed',
};

async function signedBySdk({ body, credentials, now }, more = {}) {
  const signer = await new KinesisClient({
    region: 'eu-west-1',
    credentials: { ...credentials },
  }).config.signer();
  const headers = { ...lasting, 'content-length': String(body.length) };
  const request = {
    method: 'POST',
    protocol: 'http:',
    hostname: '127.0.0.1',
    path: '/',
    headers,
    body,
    ...more,
  };
  return signer.sign(request, { signingDate: new Date(now) });
}

// Few keys and days, so that successive calls often share them.
const call = fc.record({
  body: fc.uint8Array(),
  credentials: fc.record({
    accessKeyId: fc.constantFrom('AKIA1', 'ASIA2'),
    secretAccessKey: fc.constantFrom('one', 'twø/+'),
    sessionToken: fc.constantFrom(undefined, 'token==', 'another'),
  }),
  now: fc.integer({ min: -2000, max: 2000 }).map((ms) => Date.UTC(2026, 0, 1) + ms),
});

test('signs as the SDK does, across renewals and midnight', async () => {
  const property = fc.asyncProperty(call, fc.array(call), async (first, later) => {
    const template = RequestTemplate.of(await signedBySdk(first));
    for (const each of later) {
      const { headers } = await signedBySdk(each);
      const expected = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
      expect(template.sign(each.body, each.credentials, each.now).headers).toEqual(
        Object.fromEntries(expected),
      );
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
});

test.for([{ path: '/behind/a/proxy' }, { query: { a: 'b' } }])(
  'leaves a request with %j to the SDK',
  async (more) => {
    const [first] = fc.sample(call, { seed: 1, numRuns: 1 });
    expect(RequestTemplate.of(await signedBySdk(first, more))).toBeUndefined();
  },
);
