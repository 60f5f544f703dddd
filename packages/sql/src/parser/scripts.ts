import { type SourcePosition, SqlError } from '../errors.js';
import { maskSecrets } from './secrets.js';

interface Script {
  readonly base: number;
  readonly text: string;
}

/**
 * The scripts that offsets point into. Each starts where the one before it ended, so an error in a
 * table or view from an earlier script is still shown with its own line.
 */
export class Scripts {
  /** Keys that a factory declares secret. */
  readonly secretKeys: Set<string>;
  readonly #scripts: readonly Script[];

  constructor(scripts: readonly Script[] = [], secretKeys = new Set<string>()) {
    this.#scripts = scripts;
    this.secretKeys = secretKeys;
  }

  /** The offset at which the next script starts. */
  get end(): number {
    const last = this.#scripts.at(-1);
    return last ? last.base + last.text.length + 1 : 0;
  }

  with(text: string): Scripts {
    return new Scripts([...this.#scripts, { base: this.end, text }], this.secretKeys);
  }

  position(at: number): SourcePosition {
    const { base, text } = this.#scripts.findLast((script) => script.base <= at) ?? { base: 0, text: '' };
    const before = text.slice(0, at - base).split(/\r\n?|\n/);
    const column = (before.at(-1) as string).length + 1;
    const rest = maskSecrets(text, this.secretKeys).slice(at - base - column + 1);
    return { line: before.length, column, lineText: rest.split(/[\r\n]/, 1)[0] as string };
  }

  /** Adds line and column to a `SqlError`. Anything else is returned as it is. */
  locate(error: unknown): unknown {
    if (!(error instanceof SqlError) || error.position) return error;
    const cause = error.cause === undefined ? {} : { cause: error.cause };
    return new SqlError(error.reason, error.at, { ...cause, position: this.position(error.at) });
  }
}
