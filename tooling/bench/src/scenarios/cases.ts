import type { Case } from '../harness/scenario.js';
import type { Format } from '../workload.js';

const SHARDS = 16;
const QUICK_DIVISOR = 5;

/** A case of 100-byte rows, and one of a fifth as many 1 KB rows. `records` must divide by 400. */
export function bothRowSizes(records: number, quick: boolean, format: Format = 'json'): Case[] {
  const small = quick ? records / QUICK_DIVISOR : records;
  return [
    { label: `${format} 100 B`, workload: { records: small, rowBytes: 100, format, shards: SHARDS } },
    { label: `${format} 1 KB`, workload: { records: small / 5, rowBytes: 1000, format, shards: SHARDS } },
  ];
}
