/** A seeded source of numbers from 0 up to 1. */
export function seeded(seed) {
  let state = Math.imul(seed + 1, 0x9e3779b1) | 1;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

const settle = () => new Promise((resolve) => process.nextTick(resolve));

/** Time that moves only when a test moves it. */
export class FakeClock {
  time = 0;
  timers = [];
  /** How long the process is held up before a timer fires. */
  stall = () => 0;

  constructor(seed = 1) {
    this.random = seeded(seed);
  }

  now() {
    return this.time;
  }

  after(ms, callback) {
    const timer = { at: this.time + ms, callback };
    const later = this.timers.findIndex(({ at }) => at > timer.at);
    this.timers.splice(later < 0 ? this.timers.length : later, 0, timer);
    return () => {
      this.timers = this.timers.filter((other) => other !== timer);
    };
  }

  sleep(ms) {
    return new Promise((resolve) => this.after(ms, resolve));
  }

  /** Fires timers in order until `done`, letting promises settle between them. */
  async runUntil(done) {
    await null;
    for (await settle(); !done(); await settle()) {
      if (this.timers.length === 0) await new Promise((resolve) => setImmediate(() => setImmediate(resolve)));
      if (done()) return;
      const timer = this.timers.shift();
      if (!timer) throw new Error('Stuck: nothing is scheduled.');
      this.time = Math.max(this.time, timer.at) + this.stall();
      timer.callback();
    }
  }

  /** Runs until the promise settles, and gives its outcome. */
  async run(promise) {
    let settled = false;
    const mark = () => {
      settled = true;
    };
    promise.then(mark, mark);
    await this.runUntil(() => settled);
    return promise;
  }

  advance(ms) {
    return this.run(this.sleep(ms));
  }
}
