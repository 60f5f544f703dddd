import { expect, it, onTestFinished, vi } from 'vitest';
import { connectionSettings } from '../src/options.js';

it('names the bucket in the path when an endpoint is given, unless told otherwise', () => {
  onTestFinished(() => vi.unstubAllEnvs());
  const endpoint = 'http://127.0.0.1:9';
  expect(connectionSettings({}).pathStyle).toBe(true);
  vi.stubEnv('AWS_ENDPOINT_URL', '');
  const choices = [{}, { pathStyleAccess: true }, { endpoint }, { endpoint, pathStyleAccess: false }];
  expect(choices.map((options) => connectionSettings(options).pathStyle)).toEqual([false, true, true, false]);
});
