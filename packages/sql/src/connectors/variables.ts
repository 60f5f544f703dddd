import { SqlError } from '../errors.js';
import type { Pair } from '../parser/ast.js';

export type Variables = Readonly<Record<string, string | undefined>>;

const REFERENCE = /(\$?)\$\{([A-Za-z_]\w*)\}/g;

/** An option's value with each reference to a variable replaced. A doubled dollar sign keeps one as text. */
export function substituteVariables({ key, value, at }: Pair, variables: Variables): string {
  return value.replace(REFERENCE, (reference, escaped: string, name: string) => {
    if (escaped) return reference.slice(1);
    const found = variables[name];
    if (typeof found === 'string') return found;
    throw new SqlError(`Option '${key}' uses the environment variable ${name}, which is not set.`, at);
  });
}
