import { describe, expect, test } from 'vitest';
import {
  option,
  parseOptions,
  resolveOptions,
  suggest,
  unknownOptionError,
  unknownOptionKeys,
} from '../src/index.js';

const set = {
  stream: option.string({ key: 'stream', required: true, text: '' }),
  region: option.string({ key: 'aws.region', required: true, text: '' }),
  size: option.integer({ key: 'sink.size', aliases: ['old.size'], default: 5, min: 1, max: 9, text: '' }),
  pin: option.integer({ key: 'pin', secret: true, text: '' }),
  every: option.duration({ key: 'every', default: 10, text: '' }),
  mode: option.choice({ key: 'mode', values: ['POLLING', 'EFO'], default: 'POLLING', text: '' }),
  strict: option.boolean({ key: 'sink.producer.strict', default: false, text: '' }),
  producer: option.family({ key: 'sink.producer.*', pattern: /^sink\.producer\./, text: '' }),
};
const parse = (extra) => parseOptions(set, { stream: 's', 'aws.region': 'r', ...extra });

describe('options as text', () => {
  test('defaults, aliases and families', () => {
    expect(parse({})).toMatchObject({ size: 5, pin: undefined, mode: 'POLLING', producer: {} });
    expect(parse({ 'old.size': '2' }).size).toBe(2);
    expect(parse({ 'old.size': '2', 'sink.size': '3' }).size).toBe(3);
    const values = parse({ mode: 'efo', 'sink.producer.strict': 'TRUE', 'sink.producer.x': '1' });
    expect([values.mode, values.strict, values.producer]).toEqual(['EFO', true, { 'sink.producer.x': '1' }]);
  });

  test.each([
    ['250', 250],
    ['10 s', 10_000],
    ['2MIN', 120_000],
    ['1 days', 86_400_000],
    ['2000 micros', 2],
  ])('duration %s', (text, ms) => expect(parse({ every: text }).every).toBe(ms));

  test.each(['1.5 s', '-1', '5 mins', ''])('refuses the duration "%s"', (text) => {
    expect(() => parse({ every: text })).toThrow(/Option 'every' is .* It must be a duration/);
  });

  test('all missing keys are named at once', () => {
    expect(() => parseOptions(set, {})).toThrow("Missing required options 'aws.region', 'stream'.");
  });

  test('a bad value is named as it was spelled, unless secret', () => {
    expect(() => parse({ 'old.size': '5 MB' })).toThrow(
      "Option 'old.size' is '5 MB'. It must be a whole number, at least 1 and at most 9.",
    );
    expect(() => parse({ pin: 'hunter2' })).toThrow("Option 'pin' has a bad value.");
  });

  test('an unknown key gets the nearest one', () => {
    expect(unknownOptionKeys({ 'sink.sise': '', 'sink.producer.x': '', 'old.size': '' }, set)).toEqual([
      'sink.sise',
    ]);
    expect(unknownOptionError('sink.sise', set).message).toBe(
      "Unknown option 'sink.sise'. Did you mean 'sink.size'?",
    );
  });
});

test('typed options are checked by property name', () => {
  const given = { stream: 's', region: 'r' };
  expect(resolveOptions(set, { ...given, serialize: String }, ['serialize']).size).toBe(5);
  expect(() => resolveOptions(set, { ...given, sise: 1 })).toThrow("Did you mean 'size'?");
  expect(() => resolveOptions(set, { ...given, size: 0 })).toThrow("Option 'size' is '0'");
  expect(() => resolveOptions(set, { stream: 's' })).toThrow("Missing required option 'region'.");
});

test('a suggestion shares something with the name', () => {
  expect(suggest('c', ['k'])).toBe('');
  expect(suggest('K', ['k'])).toBe(" Did you mean 'k'?");
  expect(suggest('stream', ['format', 'stream.arn'])).toBe(" Did you mean 'stream.arn'?");
});
