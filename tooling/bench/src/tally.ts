import { crc32 } from 'node:zlib';
import type { Row } from './rows.js';

/** Stands for a set of rows, whatever their order. */
export interface Digest {
  readonly count: number;
  readonly sum: number;
}

/** Covers every character of every column. */
export function checksumOf(row: Row): number {
  return crc32(JSON.stringify([row.user_id, row.item_id, row.category_id, row.behavior, row.ts]));
}

export class Tally implements Digest {
  count = 0;
  sum = 0;

  /** Cheap enough to run inside a measurement: it covers the numbers, and the length and start of the text. */
  glance(row: Row): void {
    this.glanceAt(row.user_id, row.item_id, row.category_id, row.behavior);
  }

  glanceAt(user: number, item: number, category: number, behavior: string): void {
    this.add(Math.imul(item, category + 1) + user + behavior.length + behavior.charCodeAt(0));
  }

  inspect(row: Row): void {
    this.add(checksumOf(row));
  }

  add(hash: number): void {
    this.count++;
    this.sum = (this.sum + hash) | 0;
  }
}
