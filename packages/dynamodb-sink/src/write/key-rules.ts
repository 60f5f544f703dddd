import { EncodeError, type Logger } from '@millrace/core';
import { AttributeFinder, type Scalar, scalarBytes } from '../item/attribute-finder.js';
import { isLessNumber } from '../item/numbers.js';
import type { Settings } from '../options.js';
import { ItemKey, type KeyAttribute } from './key.js';
import type { Write } from './write.js';

/** As DynamoDB compares two values of one type. */
function isLess(left: Scalar, right: Scalar): boolean {
  return left.type === 'N'
    ? isLessNumber(left.text, right.text)
    : scalarBytes(left).compare(scalarBytes(right)) < 0;
}

/** Decides which writes are for one item, and which of them may be dropped. */
export class KeyRules {
  /** The table's key, as described or else as declared. */
  readonly itemKey: ItemKey | undefined;
  /** Set when the user asked for writes to replace each other by a part of the key. */
  readonly #coarserKey: ItemKey | undefined;
  readonly #version: AttributeFinder | undefined;
  readonly #table: string;

  constructor(settings: Settings, table: string, described?: readonly KeyAttribute[]) {
    const { keyAttributes, overwriteByPartitionKeys: overwriteBy, versionAttribute } = settings;
    const attributes = described ?? (keyAttributes ?? overwriteBy)?.map((name) => ({ name }));
    const kept = attributes?.filter(({ name }) => overwriteBy?.includes(name)) ?? [];
    const isCoarser = kept.length === overwriteBy?.length && kept.length !== attributes?.length;
    this.itemKey = attributes && new ItemKey(attributes, table);
    this.#coarserKey = isCoarser ? new ItemKey(kept, table) : undefined;
    this.#version = versionAttribute === undefined ? undefined : new AttributeFinder(versionAttribute);
    this.#table = table;
  }

  /** Reads a write's key and version. Throws an `EncodeError` when one is missing or bad. */
  check(write: Write): void {
    const identity = this.itemKey?.identify(write);
    write.key = this.#coarserKey?.identify(write) ?? identity;
    if (!this.#version) return;
    write.version = this.#version.find(write);
    if (!write.version && !write.isDelete) {
      throw new EncodeError(
        `Cannot write to ${this.#table}: the version attribute '${this.#version.name}' is missing, null, or not a string, a number or a binary.`,
      );
    }
  }

  /** The key of an item that a reply gave back, or undefined when it has none. */
  keyOf(write: Write): string | undefined {
    try {
      return (this.#coarserKey ?? this.itemKey)?.identify(write);
    } catch {
      return undefined;
    }
  }

  /** The one of two waiting writes that makes the other needless, or undefined when both must be sent. */
  supersede(older: Write, newer: Write): Write | undefined {
    // Such a delete may be for another item, or may not apply, so the other write still matters.
    if ((older.isDelete || newer.isDelete) && (this.#coarserKey || this.#version)) return undefined;
    if (!older.version || !newer.version) return newer;
    if (older.version.type !== newer.version.type) return undefined;
    return isLess(newer.version, older.version) ? older : newer;
  }

  warnOfMismatch({ keyAttributes, overwriteByPartitionKeys }: Settings, logger: Logger): void {
    const names = this.itemKey?.names ?? [];
    const differs = (declared?: readonly string[]): boolean =>
      declared !== undefined &&
      (declared.length !== names.length || !declared.every((name) => names.includes(name)));
    const declared = [overwriteByPartitionKeys, keyAttributes].find(differs);
    if (!declared) return;
    const outcome = this.#coarserKey
      ? 'Of waiting writes that differ only in the rest of the key, just the last is sent.'
      : "Writes replace each other by the table's key.";
    logger.warn(
      `The key of ${this.#table} is (${names.join(', ')}), but (${declared.join(', ')}) is declared. ${outcome}`,
    );
  }
}
