import { paint } from './text.js';

export const ERASE_LINE = '\r\x1b[K';

let statusShown = false;

/** Whether standard error can hold a line that is redrawn. */
export const canShowStatus = (): boolean => process.stderr.isTTY === true && process.env.TERM !== 'dumb';

/** Draws the status line. Other output erases it, and the next call draws it again. */
export function showStatus(text: string): void {
  // A line that wraps could not be erased.
  process.stderr.write(ERASE_LINE + paint('dim', text.slice(0, (process.stderr.columns || 80) - 1)));
  statusShown = true;
}

export function eraseStatus(): void {
  if (statusShown) process.stderr.write(ERASE_LINE);
  statusShown = false;
}

export function writeError(line: string): void {
  eraseStatus();
  process.stderr.write(`${line}\n`);
}

/** Resolves once the data has left the process, which gives backpressure and lets a checkpoint wait for it. */
export function writeOutput(data: string | Uint8Array): Promise<void> {
  if (process.stdout.isTTY) eraseStatus();
  return new Promise((resolve, reject) => {
    process.stdout.write(data, (error) => (error ? reject(error) : resolve()));
  });
}
