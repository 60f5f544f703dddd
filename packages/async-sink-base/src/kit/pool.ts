/** Above what a full buffer and a full window hold by default. */
const CAPACITY = 65_536;

/**
 * Objects to use again. One that is made for each record lives until its reply, long enough for the
 * garbage collector to copy it twice, which costs more than all the loop's own work.
 */
export class Pool<T> {
  readonly #spare: T[] = [];

  take(): T | undefined {
    return this.#spare.pop();
  }

  /** Nothing may use the object after this, and it should hold on to nothing large. */
  give(object: T): void {
    if (this.#spare.length < CAPACITY) this.#spare.push(object);
  }
}
