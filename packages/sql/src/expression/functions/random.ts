import { randomUUID } from 'node:crypto';
import { types } from '@millrace/core';
import { DOUBLE, type FunctionTable, INT, overloads, volatile } from '../call/define.js';
import { prepared, simple } from '../call/signature.js';
import type { CallSite } from '../expression.js';

const MULTIPLIER = 0x5deece66dn;

/** The sequence of `java.util.Random`, so that a seed gives the numbers that it gives in Flink. */
class SeededRandom {
  #state: bigint;

  constructor(seed: number) {
    this.#state = BigInt(seed) ^ MULTIPLIER;
  }

  fraction(): number {
    return (this.#bits(26) * 2 ** 27 + this.#bits(27)) / 2 ** 53;
  }

  below(bound: number): number {
    if ((bound & (bound - 1)) === 0) return Math.floor((bound * this.#bits(31)) / 2 ** 31);
    for (;;) {
      const drawn = this.#bits(31);
      if (drawn - (drawn % bound) + bound <= 2 ** 31) return drawn % bound;
    }
  }

  #bits(count: number): number {
    this.#state = BigInt.asUintN(48, this.#state * MULTIPLIER + 11n);
    return Number(this.#state >> BigInt(48 - count));
  }
}

/** A constant seed starts one sequence. A seed from the row starts a new one each time. */
function generators({ operands }: CallSite): (seed: number) => SeededRandom {
  const seed = operands[0]?.expression;
  const shared = seed?.kind === 'constant' ? new SeededRandom(Number(seed.value)) : undefined;
  return (value) => shared ?? new SeededRandom(value);
}

function checkBound(bound: number, { fail }: CallSite): number {
  return bound > 0 && bound < 2 ** 31 ? bound : fail('The bound must be a positive INT.');
}

export const RANDOM_FUNCTIONS: FunctionTable = {
  UUID: volatile(simple([], types.notNull(types.char(36)), () => randomUUID())),
  RAND: volatile(
    prepared(['integer?'], DOUBLE, (site) => {
      const generator = generators(site);
      return (seed) => (seed === undefined ? Math.random() : generator(seed).fraction());
    }),
  ),
  RAND_INTEGER: volatile(
    overloads(
      prepared(['integer'], INT, (site) => (bound) => Math.floor(Math.random() * checkBound(bound, site))),
      prepared(['integer', 'integer'], INT, (site) => {
        const generator = generators(site);
        return (seed, bound) => generator(seed).below(checkBound(bound, site));
      }),
    ),
  ),
};
