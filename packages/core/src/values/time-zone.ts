import { MILLIS_PER_DAY } from './temporal.js';

const FIXED = /^(?:Z|UTC|GMT|UT|(?:UTC|GMT|UT)?([+-])(\d\d?)(?::?([0-5]\d))?)$/;
const INTL_OFFSET = /GMT(?:([+\u2212-])(\d+):(\d+)(?::(\d+))?)?$/;
const LAST_DATE = 8.64e15;
const MAX_CACHED_DAYS = 50_000;
const MAX_CACHED_ZONES = 1000;

/** The offsets within one UTC day, which holds at most one change. */
interface DayOffsets {
  readonly before: number;
  readonly after: number;
  readonly changeAt: number;
}

/** Converts between instants and wall-clock times, both in milliseconds since the epoch. */
export class TimeZone {
  readonly id: string;
  readonly #rules: number | Intl.DateTimeFormat;
  readonly #days = new Map<number, DayOffsets>();
  readonly #names = new Map<string, string>();

  constructor(id: string, rules: number | Intl.DateTimeFormat) {
    this.id = id;
    this.#rules = rules;
  }

  /** Milliseconds ahead of UTC. Intl is asked only for a day that has not been seen. */
  offsetAt(instant: number): number {
    if (typeof this.#rules === 'number') return this.#rules;
    const day = Math.floor(instant / MILLIS_PER_DAY);
    const offsets = this.#days.get(day) ?? this.#learn(this.#rules, day);
    return instant < offsets.changeAt ? offsets.before : offsets.after;
  }

  toLocal(instant: number): number {
    return instant + this.offsetAt(instant);
  }

  /** A time that the clocks skip moves forward. One that they repeat is its `repeated` occurrence. */
  toInstant(local: number, repeated: 'first' | 'last' = 'first'): number {
    const before = this.offsetAt(local - MILLIS_PER_DAY);
    const after = this.offsetAt(local + MILLIS_PER_DAY);
    if (before === after || this.offsetAt(local - after) !== after) return local - before;
    return repeated === 'first' && this.offsetAt(local - before) === before ? local - before : local - after;
  }

  /** The English name in use at an instant, such as `EST` or `Eastern Standard Time`. */
  nameAt(instant: number, style: 'short' | 'long'): string {
    if (typeof this.#rules === 'number') return this.id;
    const key = `${style} ${this.offsetAt(instant)}`;
    const name = this.#names.get(key) ?? zoneName(this.id, instant, style);
    this.#names.set(key, name);
    return name;
  }

  #learn(rules: Intl.DateTimeFormat, day: number): DayOffsets {
    let low = day * MILLIS_PER_DAY;
    let high = low + MILLIS_PER_DAY;
    const before = intlOffset(rules, low);
    const after = intlOffset(rules, high);
    while (before !== after && high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      if (intlOffset(rules, middle) === before) low = middle;
      else high = middle;
    }
    if (this.#days.size >= MAX_CACHED_DAYS) this.#days.clear();
    const offsets = { before, after, changeAt: high };
    this.#days.set(day, offsets);
    return offsets;
  }
}

function offsetOf([, sign = '+', hours, minutes, seconds]: readonly (string | undefined)[]): number {
  const size = (Number(hours ?? 0) * 3600 + Number(minutes ?? 0) * 60 + Number(seconds ?? 0)) * 1000;
  return sign === '+' ? size : 0 - size;
}

function intlOffset(rules: Intl.DateTimeFormat, instant: number): number {
  return offsetOf(INTL_OFFSET.exec(rules.format(Math.max(-LAST_DATE, Math.min(instant, LAST_DATE)))) ?? []);
}

function zoneName(id: string, instant: number, style: 'short' | 'long'): string {
  // Each locale abbreviates only the zones that its readers know.
  for (const locale of ['en-US', 'en-GB', 'en-IN', 'en-AU']) {
    const parts = new Intl.DateTimeFormat(locale, { timeZone: id, timeZoneName: style }).formatToParts(
      instant,
    );
    const name = parts.find((part) => part.type === 'timeZoneName')?.value ?? id;
    if (style === 'long' || !/\d/.test(name)) return name;
  }
  return zoneName(id, instant, 'long').replace(/[a-z ]/g, '');
}

function createZone(id: string): TimeZone | undefined {
  const fixed = FIXED.exec(id);
  if (fixed) return Number(fixed[2] ?? 0) <= 18 ? new TimeZone(id, offsetOf(fixed)) : undefined;
  try {
    return new TimeZone(id, new Intl.DateTimeFormat('en-US', { timeZone: id, timeZoneName: 'longOffset' }));
  } catch {
    return undefined;
  }
}

const zones = new Map<string, TimeZone | undefined>();

export const UTC: TimeZone = new TimeZone('UTC', 0);

/** The zone with a name such as `Europe/Paris`, `UTC`, `GMT+08:00` or `-05:00`. Undefined if there is none. */
export function timeZone(id: string): TimeZone | undefined {
  if (!zones.has(id)) {
    if (zones.size >= MAX_CACHED_ZONES) zones.clear();
    zones.set(id, createZone(id));
  }
  return zones.get(id);
}

/** The zone of this process. */
export function systemTimeZone(): TimeZone {
  return timeZone(new Intl.DateTimeFormat().resolvedOptions().timeZone) ?? UTC;
}
