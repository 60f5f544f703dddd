// V8 collects the whole heap whenever 64 MB of buffers have outlived their youth, so a reader that
// took a new buffer for each page would spend a third of its time there.

/** Sizes are rounded up to one of this many steps for each doubling, so that similar replies share buffers. */
const STEPS = 4;

/** By size. They are held weakly, so that an idle process gives the memory back. */
const spare = new Map<number, WeakRef<ArrayBufferLike>[]>();
const lent = new WeakSet<ArrayBufferLike>();

function takeSpare(size: number): ArrayBufferLike | undefined {
  const candidates = spare.get(size) ?? [];
  while (candidates.length > 0) {
    const memory = candidates.pop()?.deref();
    if (memory) return memory;
  }
  return undefined;
}

/** Its bytes are whatever an earlier reply left. */
export function replyBuffer(length: number): Buffer {
  const size = Math.ceil(2 ** (Math.ceil(Math.log2(length + 1) * STEPS) / STEPS));
  const memory = takeSpare(size) ?? Buffer.allocUnsafeSlow(size).buffer;
  lent.add(memory);
  return Buffer.from(memory, 0, length);
}

/** Lets a later reply use the memory of a direct call's reply. Nothing may read it afterwards. */
export function recycleReply({ buffer: memory }: Buffer): void {
  if (!lent.delete(memory)) return;
  const candidates = spare.get(memory.byteLength) ?? [];
  candidates.push(new WeakRef(memory));
  spare.set(memory.byteLength, candidates);
}
