import type { Protocol } from '../calls/service.js';
import { isJson, type Json } from '../support/fields.js';

const NAMESPACE = 'https://sts.amazonaws.com/doc/2011-06-15/';

/** Form fields in, XML out. */
export const queryProtocol: Protocol = {
  contentType: 'text/xml',
  parse: (body) => Object.fromEntries(new URLSearchParams(body.toString())),
  reply: (operation, reply) => document(`${operation}Response`, { [`${operation}Result`]: reply }),
  error: ({ status, name, message }) =>
    document('ErrorResponse', {
      Error: { Type: status < 500 ? 'Sender' : 'Receiver', Code: name, Message: message },
    }),
};

function document(root: string, content: Json): string {
  return `<${root} xmlns="${NAMESPACE}">${toXml(content)}</${root}>`;
}

function toXml(value: unknown): string {
  if (!isJson(value)) return String(value).replace(/[<>&]/g, (char) => `&#${char.charCodeAt(0)};`);
  return Object.entries(value)
    .map(([name, member]) => (member === undefined ? '' : `<${name}>${toXml(member)}</${name}>`))
    .join('');
}
