import { createHmac, hash } from 'node:crypto';
import type { AwsCredentials } from '../config/types.js';
import type { Headers, Request } from '../http/message.js';

const ALGORITHM = 'AWS4-HMAC-SHA256';
const AUTHORIZATION =
  /^AWS4-HMAC-SHA256 Credential=.*\/\d{8}\/([^/]+\/[^/]+\/aws4_request), SignedHeaders=([^,]+),/;
const PER_CALL_HEADER =
  /^(authorization|content-length|amz-sdk-.*|x-amz-(date|security-token|content-sha256|user-agent)|x-amzn-trace-id)$/i;

/** What stays the same while the credentials and the day do. */
interface Keying {
  readonly credentials: AwsCredentials;
  readonly day: string;
  readonly key: Buffer;
  /** The signed headers, sorted. */
  readonly names: readonly string[];
  readonly list: string;
}

/**
 * A request that the SDK has signed, to be sent again with other bodies. The SDK's signer works out
 * everything anew for each call, which is a sixth of what a small call costs. This keeps what cannot change.
 */
export class RequestTemplate {
  readonly #request: Request;
  readonly #lasting: Headers;
  readonly #signedNames: readonly string[];
  /** The region, the service and `aws4_request`. */
  readonly #scope: string;
  #keying: Keying | undefined;
  #second = Number.NaN;
  #date = '';

  private constructor(
    { headers, body: _, ...request }: Request,
    scope: string,
    signedNames: readonly string[],
  ) {
    const lasting = Object.entries(headers).filter(([name]) => !PER_CALL_HEADER.test(name));
    this.#request = { ...request, headers: {} };
    this.#lasting = Object.fromEntries(lasting.map(([name, value]) => [name.toLowerCase(), value]));
    this.#signedNames = signedNames.filter((name) => name in this.#lasting);
    this.#scope = scope;
  }

  /** Undefined for a request with a path or a query, or with another kind of signature. */
  static of(signed: Request): RequestTemplate | undefined {
    const [, scope, names] = AUTHORIZATION.exec(signed.headers.authorization ?? '') ?? [];
    const isPlain = signed.path === '/' && Object.keys(signed.query ?? {}).length === 0;
    return scope && names && isPlain ? new RequestTemplate(signed, scope, names.split(';')) : undefined;
  }

  /** Signature Version 4. `now` is the server's time, in epoch milliseconds. */
  sign(body: Uint8Array, credentials: AwsCredentials, now: number): Request {
    const date = this.#dateOf(now);
    const { day, key, names, list } = this.#keyingFor(credentials, date);
    const bodyHash = hash('sha256', body);
    const headers: Headers = {
      ...this.#lasting,
      'content-length': String(body.length),
      'x-amz-content-sha256': bodyHash,
      'x-amz-date': date,
    };
    if (credentials.sessionToken) headers['x-amz-security-token'] = credentials.sessionToken;

    let canonical = `${this.#request.method}\n/\n\n`;
    for (const name of names) canonical += `${name}:${canonicalValue(headers[name] as string)}\n`;
    const summary = hash('sha256', `${canonical}\n${list}\n${bodyHash}`);
    const scope = `${day}/${this.#scope}`;
    const signature = createHmac('sha256', key)
      .update(`${ALGORITHM}\n${date}\n${scope}\n${summary}`)
      .digest('hex');
    headers.authorization = `${ALGORITHM} Credential=${credentials.accessKeyId}/${scope}, SignedHeaders=${list}, Signature=${signature}`;
    return { ...this.#request, headers, body };
  }

  /** As in 20250131T235959Z. */
  #dateOf(now: number): string {
    const second = Math.floor(now / 1000);
    if (second !== this.#second) this.#date = new Date(now).toISOString().replace(/[-:]|\.\d+/g, '');
    this.#second = second;
    return this.#date;
  }

  #keyingFor(credentials: AwsCredentials, date: string): Keying {
    const known = this.#keying;
    if (known && date.startsWith(known.day) && isSameKey(known.credentials, credentials)) return known;
    const day = date.slice(0, 'yyyyMMdd'.length);
    let key = Buffer.from(`AWS4${credentials.secretAccessKey}`);
    for (const part of [day, ...this.#scope.split('/')])
      key = createHmac('sha256', key).update(part).digest();
    const names = [...this.#signedNames, 'content-length', 'x-amz-content-sha256', 'x-amz-date'];
    if (credentials.sessionToken) names.push('x-amz-security-token');
    names.sort();
    // A copy, since a provider may renew its credentials within one object.
    this.#keying = { credentials: { ...credentials }, day, key, names, list: names.join(';') };
    return this.#keying;
  }
}

function isSameKey(a: AwsCredentials, b: AwsCredentials): boolean {
  return a.secretAccessKey === b.secretAccessKey && a.sessionToken === b.sessionToken;
}

function canonicalValue(value: string): string {
  return /\s/.test(value) ? value.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '') : value;
}
