import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  BatchBuilder,
  ByteWriter,
  loadClass,
  Metrics,
  Payloads,
  registerClass,
  sleep,
} from '../src/index.js';

test('a ByteWriter holds what Buffer.concat would', () => {
  const part = fc.oneof(
    fc.string({ unit: 'grapheme', maxLength: 60, size: 'max' }),
    fc.uint8Array({ maxLength: 90, size: 'max' }),
  );
  const property = fc.property(fc.array(part), (parts) => {
    const out = new ByteWriter(4);
    for (const item of parts) typeof item === 'string' ? out.text(item) : out.bytes(item);
    const payloads = Payloads.of(parts);
    expect(out.view()).toEqual(payloads.bytes);
    expect(parts.map((_, index) => payloads.view(index))).toEqual(parts.map((item) => Buffer.from(item)));
  });
  fc.assert(property, { seed: 1 });
});

test('a batch gains kinds at its first change', () => {
  const batch = new BatchBuilder();
  batch.push('a');
  expect(batch.kinds).toBeUndefined();
  batch.push('b', '-D');
  batch.push('c');
  batch.truncate(2);
  expect(batch).toMatchObject({ records: ['a', 'b'], kinds: ['+I', '-D'] });
});

test('metrics are shared by name and labels', () => {
  const metrics = new Metrics();
  metrics.group({ sink: 'a' }).counter('out').value += 2;
  metrics.group({ sink: 'a' }).counter('out').value += 3;
  const remove = metrics.group({ sink: 'b' }).gauge('out', () => 10);
  expect([metrics.total('out'), metrics.group({ sink: 'a' }).total('out')]).toEqual([15, 5]);
  remove();
  expect(metrics.collect()).toEqual([{ name: 'out', kind: 'counter', labels: { sink: 'a' }, value: 5 }]);
});

test('a class name is registered, or names a module', async () => {
  registerClass('org.example.Thing', 7);
  expect(await loadClass('key', 'org.example.Thing')).toBe(7);
  expect(await loadClass('key', 'fast-check#assert')).toBeTypeOf('function');
  await expect(loadClass('key', 'org.example.Thng')).rejects.toThrow("Did you mean 'org.example.Thing'?");
  await expect(loadClass('key', './absent.js#x')).rejects.toThrow("'./absent.js', which does not load");
});

test('sleep ends when aborted', async () => {
  const controller = new AbortController();
  const waiting = sleep(1e12, controller.signal);
  controller.abort(new Error('stop'));
  await expect(waiting).rejects.toThrow('stop');
});
