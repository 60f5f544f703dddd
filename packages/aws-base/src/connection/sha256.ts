import { createHmac, hash } from 'node:crypto';

type Data = string | Uint8Array;

/**
 * The hash that our clients sign with. The SDK's makes two native objects for each digest, which
 * costs more than hashing a small request; this one makes none.
 */
export class Sha256 {
  readonly #secret: Data | undefined;
  #parts: Data[] = [];

  constructor(secret?: Data) {
    this.#secret = secret;
  }

  /** Keeps `data` until the digest, without a copy. */
  update(data: Data): void {
    this.#parts.push(data);
  }

  async digest(): Promise<Uint8Array> {
    const parts = this.#parts;
    const data =
      parts.length === 1 ? (parts[0] as Data) : Buffer.concat(parts.map((part) => Buffer.from(part)));
    return this.#secret
      ? createHmac('sha256', this.#secret).update(data).digest()
      : hash('sha256', data, 'buffer');
  }

  reset(): void {
    this.#parts = [];
  }
}
