// Up to this length, building the string in JavaScript beats the call into Node's native code.
const SHORT = 24;
const CODES = Array.from({ length: SHORT + 1 }, (_, length) => Array.from({ length }, () => 0));

/** Reads UTF-8 that is known to be valid. The string is a copy, so it keeps no buffer alive. */
export function readText(bytes: Buffer, start: number, end: number): string {
  const length = end - start;
  if (length <= SHORT) {
    const codes = CODES[length] as number[];
    let seen = 0;
    for (let index = 0; index < length; index++) {
      const code = bytes[start + index] as number;
      seen |= code;
      codes[index] = code;
    }
    if (seen < 0x80) return String.fromCharCode.apply(null, codes);
  }
  return bytes.toString(undefined, start, end);
}
