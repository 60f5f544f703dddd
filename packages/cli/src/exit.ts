import { isValidationError } from '@millrace/core';
import type { LogFlags } from './terminal/logger.js';
import { reportError } from './terminal/report-error.js';

export const EXIT = { done: 0, failed: 1, invalid: 2 } as const;

export function setUpProcess(): void {
  // The SDK's nine lines about future Node versions would open every run.
  process.env.AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED ??= 'true';
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    // The reader has left, as `head` does. No checkpoint passes an unprinted row, so leaving loses nothing.
    if (error.code === 'EPIPE') process.exit(EXIT.done);
  });
  // A job outlives whoever was reading its log.
  process.stderr.on('error', () => {});
}

/** Runs `work`. If it fails, reports why and sets the exit code. */
export async function settle(work: () => Promise<void>, flags: () => LogFlags): Promise<void> {
  try {
    await work();
  } catch (error) {
    reportError(error, flags());
    process.exitCode = isValidationError(error) ? EXIT.invalid : EXIT.failed;
  }
}
