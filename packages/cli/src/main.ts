import { CommanderError } from 'commander';
import { EXIT, settle, setUpProcess } from './exit.js';
import { createProgram } from './program.js';

/** Runs the command and sets the exit code. */
export async function main(args: readonly string[]): Promise<void> {
  setUpProcess();
  const program = createProgram();
  const call = async (): Promise<void> => {
    try {
      await program.parseAsync(args, { from: 'user' });
    } catch (error) {
      if (!(error instanceof CommanderError)) throw error;
      // Commander has printed the help, the version or the mistake.
      process.exitCode = error.exitCode === 0 ? EXIT.done : EXIT.invalid;
    }
  };
  await settle(call, () => program.opts());
}
