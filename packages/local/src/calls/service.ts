import { isUtf8 } from 'node:buffer';
import type { Exchange } from '../http/exchange.js';
import { isJson, type Json } from '../support/fields.js';
import { ServiceError } from '../support/service-error.js';
import type { CallContext } from './call-context.js';
import type { Call } from './call-log.js';

/** An answer that is written bit by bit, once its headers are out. */
export type StreamedReply = (exchange: Exchange) => void;

export type Operation = (input: Json, context: CallContext) => Json | Promise<Json> | StreamedReply;
export type Operations = Readonly<Record<string, Operation>>;

/** How a service's calls and answers look on the wire. */
export interface Protocol {
  readonly contentType: string;
  parse(body: Buffer): Json;
  reply(operation: string, reply: Json): string;
  error(error: ServiceError): string;
}

export interface Service {
  readonly name: Call['service'];
  readonly protocol: Protocol;
  readonly operations: Operations;
  /** The shard that a call reads, for the call log and for faults to match on. */
  shardOf?(input: Json): string | undefined;
}

export function jsonProtocol(version: '1.0' | '1.1'): Protocol {
  return {
    contentType: `application/x-amz-json-${version}`,
    parse: parseJson,
    reply: (_operation, reply) => JSON.stringify(reply),
    error: (error) => JSON.stringify({ __type: error.name, message: error.message, ...error.details }),
  };
}

function parseJson(body: Buffer): Json {
  try {
    const input: unknown = isUtf8(body) && JSON.parse(body.toString());
    if (isJson(input)) return input;
  } catch {
    // The parser's own message would quote the payload.
  }
  throw new ServiceError(
    'SerializationException',
    'The body is not a JSON object in UTF-8. CBOR is not supported: set AWS_CBOR_DISABLE=true for Java clients.',
  );
}
