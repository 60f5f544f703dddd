import type { LogFields, Logger } from '@millrace/core';
import { writeError } from './screen.js';
import { paint, printable } from './text.js';

export const LOG_LEVELS = ['debug', 'info', 'warn', 'error'] as const;
export const LOG_FORMATS = ['text', 'json'] as const;

type Level = (typeof LOG_LEVELS)[number];

export interface LogFlags {
  readonly logLevel: Level;
  readonly logFormat: (typeof LOG_FORMATS)[number];
}

function jsonLine(level: Level, message: string, fields: LogFields): string {
  return printable(JSON.stringify({ ...fields, time: new Date().toISOString(), level, message }));
}

function textLine(level: Level, message: string, fields: LogFields): string {
  const pairs = Object.entries(fields).flatMap(([key, value]) =>
    value === undefined ? [] : ` ${key}=${/[\s"]/.test(String(value)) ? JSON.stringify(value) : value}`,
  );
  const line = printable(message) + paint('dim', printable(pairs.join('')));
  if (!process.stderr.isTTY) return `${new Date().toISOString()} ${level.toUpperCase().padEnd(5)} ${line}`;
  if (level === 'warn') return `${paint('yellow', 'warning:')} ${line}`;
  return level === 'error' ? `${paint('red', 'error:')} ${line}` : line;
}

/** Logs to standard error. `always` is added to every line. */
export function createLogger({ logLevel, logFormat }: LogFlags, always: LogFields = {}): Logger {
  const format = logFormat === 'json' ? jsonLine : textLine;
  const at = (level: Level): Logger['info'] =>
    LOG_LEVELS.indexOf(level) < LOG_LEVELS.indexOf(logLevel)
      ? () => {}
      : (message, fields) => writeError(format(level, message, { ...always, ...fields }));
  return { debug: at('debug'), info: at('info'), warn: at('warn'), error: at('error') };
}
