import { createInterface, type Interface } from 'node:readline';
import { ERASE_LINE } from '../terminal/screen.js';
import { hasWords, splitStatements } from '../tokens.js';
import { HISTORY_SIZE, loadHistory, saveHistory } from './history.js';

const FIRST_PROMPT = 'millrace> ';
const NEXT_PROMPT = '      ... ';
const EXIT_WORD = /^\s*(exit|quit)\s*;?\s*$/i;

function isComplete(text: string): boolean {
  const { complete, rest } = splitStatements(text);
  const bound = complete.findLast(
    (tokens) => hasWords(tokens, 0, 'BEGIN STATEMENT SET') || hasWords(tokens, 0, 'END'),
  );
  return rest.length === 0 && !(bound && hasWords(bound, 0, 'BEGIN'));
}

/** Gathers typed or piped lines into whole statements. */
export class Prompt implements Disposable {
  readonly interactive: boolean = process.stdin.isTTY === true;
  readonly #lines: Interface;
  #typed = '';
  #closed = false;

  /** `interrupt` hears of Ctrl-C, and says whether there was a statement to stop. */
  constructor(interrupt: () => boolean) {
    const { stdin: input, stderr: output } = process;
    this.#lines = createInterface({
      input,
      output,
      terminal: this.interactive,
      history: loadHistory(),
      historySize: HISTORY_SIZE,
    });
    this.#lines.on('history', saveHistory);
    this.#lines.on('close', () => {
      this.#closed = true;
    });
    this.#lines.on('SIGINT', () => interrupt() || this.#discard());
  }

  async *statements(): AsyncGenerator<string> {
    this.#ask();
    for await (const line of this.#lines) {
      if (this.#typed === '' && EXIT_WORD.test(line)) return;
      this.#typed += `${line}\n`;
      if (isComplete(this.#typed)) {
        const text = this.#typed;
        this.#typed = '';
        // A pasted line was shown before its prompt, which would now stand in front of the result.
        if (this.interactive) process.stderr.write(ERASE_LINE);
        yield text;
      }
      this.#ask();
    }
    // A piped script may lack its last semicolon. At a prompt, Ctrl-D drops what is half typed.
    if (!this.interactive && this.#typed !== '') yield this.#typed;
  }

  [Symbol.dispose](): void {
    this.#lines.close();
  }

  #ask(): void {
    if (!this.interactive || this.#closed) return;
    this.#lines.setPrompt(this.#typed === '' ? FIRST_PROMPT : NEXT_PROMPT);
    this.#lines.prompt();
  }

  #discard(): void {
    this.#typed = '';
    this.#lines.write(null, { ctrl: true, name: 'e' });
    this.#lines.write(null, { ctrl: true, name: 'u' });
    process.stderr.write('\n');
    this.#ask();
  }
}
