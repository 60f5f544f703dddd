import { type ChildProcess, fork } from 'node:child_process';

type Method = (argument: never) => unknown;

const CALL_TIMEOUT_MS = 15 * 60_000;

/** Keeps every child away from real accounts and hosts, whatever the shell has set. */
const ENVIRONMENT = {
  AWS_ENDPOINT_URL: 'http://127.0.0.1:9',
  AWS_EC2_METADATA_DISABLED: 'true',
  AWS_SDK_JS_NODE_VERSION_SUPPORT_WARNING_DISABLED: 'true',
  AWS_SDK_JS_SUPPRESS_MAINTENANCE_MODE_MESSAGE: '1',
};

/** A child process whose methods are called one at a time. */
export class Remote<Api extends Record<keyof Api, Method>> implements AsyncDisposable {
  readonly #child: ChildProcess;
  readonly #exited: Promise<string>;

  constructor(entry: URL, nodeOptions: readonly string[] = []) {
    this.#child = fork(entry, { execArgv: [...nodeOptions], env: { ...process.env, ...ENVIRONMENT } });
    this.#exited = new Promise((resolve) =>
      this.#child.once('exit', (code, signal) => resolve(`${signal ?? code}`)),
    );
  }

  call<M extends keyof Api>(
    method: M,
    argument: Parameters<Api[M]>[0],
  ): Promise<Awaited<ReturnType<Api[M]>>> {
    const watchdog = setTimeout(() => this.#child.kill('SIGKILL'), CALL_TIMEOUT_MS);
    return new Promise<Awaited<ReturnType<Api[M]>>>((resolve, reject) => {
      this.#child.once('message', ({ result }: { result: Awaited<ReturnType<Api[M]>> }) => resolve(result));
      this.#exited.then((how) =>
        reject(new Error(`The process ended with ${how} during '${String(method)}'`)),
      );
      this.#child.send({ method, argument }, () => {});
    }).finally(() => clearTimeout(watchdog));
  }

  async [Symbol.asyncDispose](): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    await this.#exited;
  }
}

/** The child's side. A method that throws ends the process, with its error on stderr. */
export function serve<Api extends Record<keyof Api, Method>>(api: Api): void {
  process.on('message', async ({ method, argument }: { method: keyof Api; argument: never }) => {
    process.send?.({ result: await api[method](argument) });
  });
  // A normal exit, so that a profile that was asked for is written.
  process.on('disconnect', () => process.exit());
}
