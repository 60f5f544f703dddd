import { expect, test } from 'vitest';
import { recycleReply, replyBuffer } from '../src/http/reply-buffers.js';

test('memory goes to one later reply of about its size, and only once it is given back', () => {
  const first = replyBuffer(100_000);
  expect(replyBuffer(100_000).buffer).not.toBe(first.buffer);
  recycleReply(first);
  recycleReply(first);
  const [larger, similar, next] = [200_000, 100_500, 100_000].map(replyBuffer);
  expect([larger, similar, next].map(({ buffer }) => buffer === first.buffer)).toEqual([false, true, false]);
  expect(similar).toHaveLength(100_500);
});

test('memory from elsewhere is never taken', () => {
  const foreign = Buffer.alloc(replyBuffer(50_000).buffer.byteLength);
  recycleReply(foreign);
  expect(replyBuffer(50_000).buffer).not.toBe(foreign.buffer);
});
