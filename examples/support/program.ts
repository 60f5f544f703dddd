import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export interface Program {
  readonly child: ChildProcess;
  /** The next line that it prints. */
  nextLine(): Promise<string>;
  readonly exitCode: Promise<number | null>;
}

/** Starts an application in a process of its own, as it would run in production. */
export function startProgram(file: URL, env: NodeJS.ProcessEnv): Program {
  const child = spawn(process.execPath, [fileURLToPath(file)], {
    env: { ...process.env, AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true', ...env },
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const lines = createInterface(child.stdout)[Symbol.asyncIterator]();
  return {
    child,
    nextLine: async () => (await lines.next()).value ?? '',
    exitCode: once(child, 'exit').then(([code]) => code),
  };
}
