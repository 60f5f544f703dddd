import { type ChildProcess, execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { classPath } from './java.js';

const COMMAND = fileURLToPath(new URL('bin/millrace.js', import.meta.resolve('@millrace/cli/package.json')));
const PARALLELISM = '2';

/** Runs the command, and returns what it printed. */
export async function millrace(args: readonly string[], env: NodeJS.ProcessEnv): Promise<string> {
  return (await promisify(execFile)(process.execPath, [COMMAND, ...args], { env, maxBuffer: 1 << 28 }))
    .stdout;
}

export async function exportJob(
  file: string,
  target: string,
  env: NodeJS.ProcessEnv,
  ...flags: string[]
): Promise<string> {
  await writeFile(target, await millrace(['export', 'flink', file, ...flags], env));
  return target;
}

/** Job files on the runner, on a loopback Flink cluster at parallelism 2. Disposing kills the cluster. */
export class FlinkRun implements AsyncDisposable {
  readonly #jvm: ChildProcess;
  readonly #exit: Promise<unknown>;

  constructor(files: readonly string[], env: NodeJS.ProcessEnv, jars: readonly string[] = []) {
    // `local` speaks JSON, and Flink's Kinesis client would otherwise send CBOR.
    const flags = ['-Xmx2g', '-Daws.cborEnabled=false', '-Duser.timezone=UTC', '-cp', classPath(...jars)];
    this.#jvm = spawn('java', [...flags, 'millrace.flink.LoopbackRunner', PARALLELISM, ...files], {
      env,
      stdio: ['ignore', 2, 2],
    });
    this.#exit = once(this.#jvm, 'exit');
  }

  /** Throws if Flink has failed. */
  assertHealthy(): void {
    if (this.#jvm.exitCode) throw new Error(`Flink exited with code ${this.#jvm.exitCode}.`);
  }

  async finished(): Promise<void> {
    await this.#exit;
    this.assertHealthy();
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#jvm.kill('SIGKILL');
    await this.#exit;
  }
}
