import { type ChildProcess, spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import type { ClientConfig } from '../../workload.js';
import { awaitWritten } from '../sql/progress.js';

/** Linux reports CPU time in hundredths of a second. */
const TICK_SECONDS = 0.01;
const KEPT_LOG_CHARACTERS = 4000;

/** Another program, watched from outside through Linux's /proc and the replay server. Disposing kills it. */
export class Program implements AsyncDisposable {
  readonly startedAt = performance.now();
  readonly #child: ChildProcess;
  readonly #exit: Promise<unknown>;
  readonly #endpoint: string;
  #log = '';

  constructor(command: string, args: readonly string[], { endpoint }: ClientConfig) {
    this.#endpoint = endpoint;
    this.#child = spawn(command, args, { stdio: ['ignore', 'ignore', 'pipe'] });
    this.#child.stderr?.on('data', (chunk) => {
      this.#log = (this.#log + chunk).slice(0, KEPT_LOG_CHARACTERS);
    });
    this.#exit = once(this.#child, 'close');
    process.once('exit', () => this.#child.kill('SIGKILL'));
  }

  /** Waits until it has written at least `count` records, and gives how many it has. */
  written(count: number): Promise<number> {
    const ended = this.#exit.then(() => Promise.reject(new Error(`The program ended early. ${this.#log}`)));
    return Promise.race([awaitWritten(this.#endpoint, count), ended]);
  }

  /** The user and system time of all its threads so far. */
  cpuSeconds(): number {
    const stat = this.#read('stat');
    const [user, system] = stat.slice(stat.lastIndexOf(')')).split(' ').slice(12);
    return (Number(user) + Number(system)) * TICK_SECONDS;
  }

  peakMegabytes(): number {
    return (Number(/VmHWM:\s*(\d+)/.exec(this.#read('status'))?.[1]) * 1024) / 1e6;
  }

  async [Symbol.asyncDispose](): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#exit;
  }

  #read(file: string): string {
    return readFileSync(`/proc/${this.#child.pid}/${file}`, 'utf8');
  }
}
