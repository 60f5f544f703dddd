import { describeOptions, type Factory, type OptionDescription, option } from '@millrace/core';
import { createEnvironment } from '../environment.js';
import { createLogger, type LogFlags } from '../terminal/logger.js';
import { writeOutput } from '../terminal/screen.js';

const INDENT = '      ';
const WIDEST = 100;
const format = option.string({
  key: 'format',
  required: true,
  text: 'How records are encoded, such as json or csv.',
});

function wrap(text: string): string {
  const width = Math.max(20, Math.min(WIDEST, process.stdout.columns || WIDEST) - INDENT.length);
  const lines = text.match(new RegExp(`\\S.{0,${width - 1}}(?=\\s|$)|\\S+`, 'g')) ?? [];
  return lines.map((line) => `${INDENT}${line}\n`).join('');
}

function entry({ key, type, fallback, text }: OptionDescription): string {
  const note = fallback === '' || fallback === 'required' ? fallback : `default ${fallback}`;
  return `  ${key}  (${[type, note].filter(Boolean).join(', ')})\n${wrap(text)}`.replaceAll('`', "'");
}

function section(factory: Factory): string {
  const rows = describeOptions(
    factory.kind !== 'format' && factory.usesFormat ? { format, ...factory.options } : factory.options,
  );
  return `${factory.identifier} (${factory.kind})\n\n${rows.map(entry).join('') || '  It has no options.\n'}`;
}

export async function options(flags: LogFlags, identifier: string): Promise<void> {
  const factories = await createEnvironment(flags, { logger: createLogger(flags) }).findFactories(identifier);
  await writeOutput(factories.map(section).join('\n'));
}
