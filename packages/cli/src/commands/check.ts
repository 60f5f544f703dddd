import { createEnvironment } from '../environment.js';
import type { SettingsFlags } from '../flags.js';
import { readScript, within } from '../script.js';
import { createLogger } from '../terminal/logger.js';
import { writeOutput } from '../terminal/screen.js';
import { printable } from '../terminal/text.js';

export async function check(flags: SettingsFlags, file: string): Promise<void> {
  const script = await readScript(file);
  const { jobs } = await within(
    script,
    createEnvironment(flags, { logger: createLogger(flags) }).plan(script.text),
  );
  const lines = jobs.map(({ sources, sinks }) => `  ${sources.join(', ')} -> ${sinks.join(', ')}`);
  await writeOutput([`${script.name} is valid.`, ...lines].map((line) => `${printable(line)}\n`).join(''));
}
