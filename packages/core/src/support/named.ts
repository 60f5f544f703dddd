import { createRequire } from 'node:module';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { messageOf, OptionError } from '../errors.js';
import { suggest } from '../options/index.js';

const shared = globalThis as { [key: symbol]: unknown };

// Kept on the global object, so that two copies of this package see the same entries.
function processWide<T>(name: string): Map<string, T> {
  const key = Symbol.for(`millrace.${name}`);
  shared[key] ??= new Map();
  return shared[key] as Map<string, T>;
}

/** Stands in for Java's system properties, which `-Dkey=value` sets. */
export const systemProperties: Map<string, string> = processWide('properties');

const registered = processWide<unknown>('classes');

/** Gives a name to a value, for options that take a class name in Flink. */
export function registerClass(name: string, value: unknown): void {
  registered.set(name, value);
}

/** Checks, without loading anything, that `name` is registered or has the form `module#export`. */
export function checkClassName(key: string, name: string, builtIn: readonly string[] = []): void {
  if (registered.has(name) || /^.+#[^#]+$/.test(name)) return;
  const choices = builtIn.map((choice) => `'${choice}', `).join('');
  throw new OptionError(
    key,
    `Option '${key}' is '${name}'. It must be ${choices}a name given to registerClass, or 'module#export'.${suggest(name, [...builtIn, ...registered.keys()])}`,
  );
}

/** The value that option `key` names. A module is found from the working directory. */
export async function loadClass(key: string, name: string): Promise<unknown> {
  checkClassName(key, name);
  if (registered.has(name)) return registered.get(name);
  const split = name.lastIndexOf('#');
  const [specifier, exported] = [name.slice(0, split), name.slice(split + 1)];
  let module: Record<string, unknown>;
  try {
    module = await import(
      pathToFileURL(createRequire(join(process.cwd(), 'index.js')).resolve(specifier)).href
    );
  } catch (cause) {
    const reason = messageOf(cause).split('\n')[0];
    throw new OptionError(
      key,
      `Option '${key}' names the module '${specifier}', which does not load: ${reason}`,
      { cause },
    );
  }
  if (module[exported] !== undefined) return module[exported];
  throw new OptionError(
    key,
    `Option '${key}': '${specifier}' has no export '${exported}'.${suggest(exported, Object.keys(module))}`,
  );
}
