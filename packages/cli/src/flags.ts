import { InvalidArgumentError, Option } from 'commander';
import type { LogFlags } from './terminal/logger.js';
import { UsageError } from './usage.js';

/** What every call that reads SQL takes. */
export interface SettingsFlags extends LogFlags {
  readonly define?: Readonly<Record<string, string>>;
}

export function defineFlag(): Option {
  return new Option('-D, --define <key=value>', "as SET 'key' = 'value'; may be repeated").argParser(
    (text: string, earlier: SettingsFlags['define']) => {
      const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
      // Not an InvalidArgumentError with the text, which would print a mistyped secret.
      if (key === undefined)
        throw new UsageError('-D takes key=value, such as -D execution.checkpointing.interval=10s.');
      return { ...earlier, [key.trim()]: value as string };
    },
  );
}

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text);
    throw new InvalidArgumentError(`It must be a whole number from ${min} to ${max}.`);
  };
}

export const portNumber = wholeNumber(0, 65_535);

export function repeated(text: string, earlier: readonly string[] = []): string[] {
  return [...earlier, text];
}
