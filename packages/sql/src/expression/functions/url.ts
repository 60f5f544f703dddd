import { types } from '@millrace/core';
import type { FunctionTable } from '../call/define.js';
import { simple } from '../call/signature.js';

// The `URL` class would normalise case, dots and escapes, where Flink gives each part as it is written.
const URL_PARTS = /^(https?|ftp|file|mailto|jar):(?:\/\/([^/?#]*))?([^?#]*)(?:\?([^#]*))?(?:#(.*))?$/is;
const AUTHORITY = /^(?:([^@]*)@)?(\[[^\]]*\]|[^:]*)(?::\d*)?$/;

function urlPart(url: string, part: string): string | undefined {
  const [, protocol, authority, path = '', query, fragment] = URL_PARTS.exec(url.trim()) ?? [];
  const [, user, host] = AUTHORITY.exec(authority ?? '') ?? [];
  if (protocol === undefined || host === undefined) return undefined;
  switch (part) {
    case 'PROTOCOL':
      return protocol.toLowerCase();
    case 'AUTHORITY':
      return authority;
    case 'USERINFO':
      return user;
    case 'HOST':
      return host;
    case 'PATH':
      return path;
    case 'FILE':
      return query === undefined ? path : `${path}?${query}`;
    case 'QUERY':
      return query;
    default:
      return part === 'REF' ? fragment : undefined;
  }
}

function parseUrl(url: string, part: string, key?: string): string | null {
  if (key === undefined) return urlPart(url, part) ?? null;
  const pairs = part === 'QUERY' ? urlPart(url, part)?.split('&') : undefined;
  return pairs?.find((pair) => pair.startsWith(`${key}=`))?.slice(key.length + 1) ?? null;
}

function urlDecode(text: string): string | null {
  if (/%(?![0-9a-f]{2})/i.test(text)) return null;
  return text
    .replaceAll('+', ' ')
    .replace(/(?:%..)+/g, (escapes) => Buffer.from(escapes.replaceAll('%', ''), 'hex').toString());
}

export const URL_FUNCTIONS: FunctionTable = {
  PARSE_URL: simple(['string', 'string', 'string?'], types.string, parseUrl),
  URL_ENCODE: simple(['string'], types.string, (text) =>
    new URLSearchParams([['', text]]).toString().slice(1),
  ),
  URL_DECODE: simple(['string'], types.string, urlDecode),
};
