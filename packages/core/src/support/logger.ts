export type LogFields = Readonly<Record<string, string | number | boolean | undefined>>;

/** Where Millrace reports. `console` fits. Messages and fields never hold secrets or payloads. */
export interface Logger {
  debug(message: string, fields?: LogFields): void;
  info(message: string, fields?: LogFields): void;
  warn(message: string, fields?: LogFields): void;
  error(message: string, fields?: LogFields): void;
}

const quiet = (): void => {};

function emitWarning(message: string, fields?: LogFields): void {
  process.emitWarning(message, { type: 'MillraceWarning', detail: fields && JSON.stringify(fields) });
}

/** Used when none is given. It is quiet but for warnings and errors, which become process warnings. */
export const defaultLogger: Logger = { debug: quiet, info: quiet, warn: emitWarning, error: emitWarning };
