import { unknownOptionError, unknownOptionKeys } from '@millrace/core';
import { describeSnapshot, requestSavepoint, type StoreOpener } from '@millrace/runtime';
import type { SettingsFlags } from '../flags.js';
import { storeOpener, storeSettings } from '../stores.js';
import { writeOutput } from '../terminal/screen.js';
import { printableLines } from '../terminal/text.js';

interface SavepointFlags extends SettingsFlags {
  readonly savepointDir?: string;
  readonly timeout?: number;
}

function opener({ define = {} }: SettingsFlags): StoreOpener {
  const [unknown] = unknownOptionKeys(define, storeSettings);
  if (unknown) throw unknownOptionError(unknown, storeSettings);
  return storeOpener(define);
}

export async function savepoint(flags: SavepointFlags, checkpointDir: string): Promise<void> {
  const timeoutMs = flags.timeout && flags.timeout * 1000;
  await writeOutput(
    `${await requestSavepoint(checkpointDir, { dir: flags.savepointDir, timeoutMs, openStore: opener(flags) })}\n`,
  );
}

export async function inspect(flags: SettingsFlags, path: string): Promise<void> {
  const description = await describeSnapshot(path, { openStore: opener(flags) });
  await writeOutput(`${printableLines(JSON.stringify(description, null, 2))}\n`);
}
