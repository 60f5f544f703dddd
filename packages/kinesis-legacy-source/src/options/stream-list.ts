import { OptionError } from '@millrace/core';

/** An option that names one stream or several, as a list without repeats. */
export function streamList(key: string, given: string | readonly string[] | undefined): string[] {
  const streams = [...new Set([given ?? []].flat())];
  if (streams.length > 0) return streams;
  throw new OptionError(key, `Missing required option '${key}'.`);
}
