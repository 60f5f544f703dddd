import { ValidationError } from '@millrace/core';

/** A place in a script. Lines and columns count from 1. */
export interface SourcePosition {
  readonly line: number;
  readonly column: number;
  /** The whole line, to show above a caret. The values of secret options are masked. */
  readonly lineText: string;
}

/** A statement is wrong, or asks for something that is not supported. */
export class SqlError extends ValidationError {
  /** The character offset in the script. */
  readonly at: number;
  /** The message without its position. */
  readonly reason: string;
  /** Set on every error that leaves a `TableEnvironment`. */
  position: SourcePosition | undefined;

  constructor(message: string, at: number, options?: ErrorOptions) {
    super('INVALID_SQL', message, options);
    this.at = at;
    this.reason = message;
  }
}
