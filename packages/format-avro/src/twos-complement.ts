/** A whole number in the fewest big-endian bytes that keep its sign, as Avro holds a decimal. */
export function toSignedBytes(value: bigint): Buffer {
  const bits = (value < 0n ? -value - 1n : value).toString(2).length + 1;
  const size = Math.ceil(bits / 8);
  return Buffer.from(
    BigInt.asUintN(size * 8, value)
      .toString(16)
      .padStart(size * 2, '0'),
    'hex',
  );
}

export function fromSignedBytes(bytes: Buffer): bigint {
  return BigInt.asIntN(bytes.length * 8, BigInt(`0x0${bytes.toString('hex')}`));
}
