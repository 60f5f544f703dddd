const EACH_BYTE = 0x01010101;
const TOP_BITS = 0x80808080 | 0;

/** The same memory, for reading and writing several bytes at a time. */
export function wordsOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/**
 * Sets some byte's top bit exactly if the word holds a byte that is not plain. A subtraction borrows
 * from a byte that is too small, and flipping one bit puts the quote right after the control characters.
 */
function marksOf(word: number, stops: number): number {
  return ((word ^ 0x02020202) - 0x21212121) | ((word ^ stops) - 0x01010101) | word;
}

/**
 * Passes over ASCII that has no control character, double quote or `stop`, many bytes at a time.
 * It halts up to three bytes short of the first other byte, or of `end`.
 */
export function skipPlainText(view: DataView, start: number, end: number, stop: number): number {
  const stops = Math.imul(stop, EACH_BYTE);
  let at = start;
  for (; at + 16 <= end; at += 16) {
    const marks =
      marksOf(view.getInt32(at, true), stops) |
      marksOf(view.getInt32(at + 4, true), stops) |
      marksOf(view.getInt32(at + 8, true), stops) |
      marksOf(view.getInt32(at + 12, true), stops);
    if ((marks & TOP_BITS) !== 0) break;
  }
  while (at + 4 <= end && (marksOf(view.getInt32(at, true), stops) & TOP_BITS) === 0) at += 4;
  return at;
}
