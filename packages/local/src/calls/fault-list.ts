import { refuseUnknownKeys, requireAmount } from '../support/arguments.js';
import type { Clock } from '../support/clock.js';
import type { Call } from './call-log.js';
import { CUTS, type Fault, type InjectedFault } from './fault.js';

const MODIFIERS = ['operation', 'when', 'skip', 'times', 'after', 'entryError'] as const;
const WAITS = ['delayMs', 'hold'] as const;
const OUTCOMES = [
  'fail',
  'cut',
  'goaway',
  'failEntries',
  'rewrite',
  'emptyPage',
  'maxRecords',
  'endAfterEvents',
  'silenceAfterEvents',
] as const;

export class ActiveFault implements InjectedFault {
  readonly fault: Fault;
  /** Whether it changes the answer, and does not just put it off. */
  readonly decides: boolean;
  hits = 0;
  readonly #operations: readonly string[] | undefined;
  readonly #clock: Clock;
  #toSkip: number;
  #remaining: number;
  #holding: boolean;
  #held: (() => void)[] = [];
  #watchers: { hits: number; resolve: () => void }[] = [];

  constructor(fault: Fault, clock: Clock) {
    this.fault = fault;
    this.decides = OUTCOMES.some((key) => fault[key] !== undefined);
    this.#operations = fault.operation === undefined ? undefined : [fault.operation].flat();
    this.#clock = clock;
    this.#toSkip = fault.skip ?? 0;
    this.#remaining = fault.times ?? Number.POSITIVE_INFINITY;
    this.#holding = fault.hold ?? false;
  }

  /** Whether it will neither match a call nor keep one waiting again. */
  get spent(): boolean {
    return this.#remaining <= 0 && !this.#holding;
  }

  /** Says whether `call` is one to hit, and counts it if so. */
  claim(call: Call): boolean {
    if (this.#remaining <= 0) return false;
    if (this.#operations && !this.#operations.includes(call.operation)) return false;
    if (this.fault.when && !this.fault.when(call)) return false;
    if (this.#toSkip-- > 0) return false;
    this.#remaining--;
    return true;
  }

  /** Counts a hit, and waits for as long as the fault says. */
  async strike(): Promise<void> {
    this.hits++;
    for (const watcher of this.#watchers) if (watcher.hits <= this.hits) watcher.resolve();
    this.#watchers = this.#watchers.filter((watcher) => watcher.hits > this.hits);
    if (this.#holding) await new Promise<void>((resolve) => this.#held.push(resolve));
    await this.#clock.sleep(this.fault.delayMs ?? 0);
  }

  async reached(hits = 1): Promise<void> {
    if (this.hits < hits) await new Promise<void>((resolve) => this.#watchers.push({ hits, resolve }));
  }

  release(): void {
    this.#holding = false;
    for (const resume of this.#held.splice(0)) resume();
  }

  remove(): void {
    this.#remaining = 0;
    this.release();
  }
}

/** The faults in force, in the order they were injected. */
export class FaultList {
  readonly #clock: Clock;
  readonly #knows: (operation: string) => boolean;
  #faults: ActiveFault[] = [];

  constructor(clock: Clock, knowsOperation: (operation: string) => boolean) {
    this.#clock = clock;
    this.#knows = knowsOperation;
  }

  add(fault: Fault): InjectedFault {
    this.#check(fault);
    const active = new ActiveFault(fault, this.#clock);
    this.#faults = [...this.#faults.filter((other) => !other.spent), active];
    return active;
  }

  clear(): void {
    for (const fault of this.#faults.splice(0)) fault.remove();
  }

  /** The faults that hit `call`: all that only wait, and the first that decides. */
  claim(call: Call): ActiveFault[] {
    const claimed: ActiveFault[] = [];
    let decided = false;
    for (const fault of this.#faults) {
      if ((decided && fault.decides) || !fault.claim(call)) continue;
      claimed.push(fault);
      decided ||= fault.decides;
    }
    return claimed;
  }

  #check(fault: Fault): void {
    refuseUnknownKeys('fault property', fault, [...MODIFIERS, ...WAITS, ...OUTCOMES]);
    for (const key of ['skip', 'times', 'delayMs', 'endAfterEvents', 'silenceAfterEvents'] as const) {
      requireAmount(key, fault[key], 0);
    }
    requireAmount('maxRecords', fault.maxRecords, 1);
    if (fault.cut !== undefined && !CUTS.includes(fault.cut)) {
      throw new TypeError(`Unknown cut '${fault.cut}'. Use one of: ${CUTS.join(', ')}.`);
    }
    for (const operation of [fault.operation ?? []].flat()) {
      if (!this.#knows(operation)) throw new TypeError(`No local service has the operation '${operation}'.`);
    }
  }
}
