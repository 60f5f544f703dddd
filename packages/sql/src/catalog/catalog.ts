import { suggest } from '@millrace/core';
import { SqlError } from '../errors.js';
import type { NamedQuery, ObjectName } from '../parser/ast.js';
import type { Table } from './table.js';

export interface View extends NamedQuery {
  readonly kind: 'view';
}

export const DEFAULT_PATH = ['default_catalog', 'default_database'];

/** The last part of a name. Any parts before it must name the one catalog and database. */
export function simpleName({ parts, at }: ObjectName): string {
  const path = parts.slice(0, -1);
  if (path.length > 0 && path.join('.') !== DEFAULT_PATH.slice(-path.length).join('.')) {
    throw new SqlError(
      `Unknown database '${path.join('.')}'. The only one is ${DEFAULT_PATH.join('.')}.`,
      at,
    );
  }
  return parts.at(-1) as string;
}

/** Tables and views by name. Nothing outlives the process, but as in Flink a temporary one hides the other. */
export class Catalog {
  #permanent = new Map<string, Table | View>();
  #temporary = new Map<string, Table | View>();

  copy(): Catalog {
    const copy = new Catalog();
    copy.#permanent = new Map(this.#permanent);
    copy.#temporary = new Map(this.#temporary);
    return copy;
  }

  /** What each name stands for, sorted by name. */
  list(): (Table | View)[] {
    const visible = new Map([...this.#permanent, ...this.#temporary]);
    return [...visible.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  get(object: ObjectName): Table | View {
    const name = simpleName(object);
    const found = this.#temporary.get(name) ?? this.#permanent.get(name);
    if (found) return found;
    const names = this.list().map((entry) => entry.name);
    throw new SqlError(`Unknown table '${name}'.${suggest(name, names)}`, object.at);
  }

  /** Returns false when the name is taken and `ifNotExists` allows that. */
  add(entry: Table | View, how: { temporary: boolean; ifNotExists: boolean }): boolean {
    const entries = how.temporary ? this.#temporary : this.#permanent;
    const existing = entries.get(entry.name);
    if (existing && !how.ifNotExists) {
      throw new SqlError(`A ${existing.kind} named '${entry.name}' already exists.`, entry.at);
    }
    if (!existing) entries.set(entry.name, entry);
    return !existing;
  }

  drop(kind: 'table' | 'view', object: ObjectName, how: { temporary: boolean; ifExists: boolean }): void {
    const name = simpleName(object);
    const entries = how.temporary ? this.#temporary : this.#permanent;
    const hidden = !how.temporary && this.#temporary.has(name);
    if (!hidden && entries.get(name)?.kind === kind) {
      entries.delete(name);
    } else if (hidden || !how.ifExists) {
      const statement = `DROP ${this.#temporary.has(name) ? 'TEMPORARY ' : ''}${this.get(object).kind.toUpperCase()}`;
      throw new SqlError(`'${name}' is dropped with ${statement}.`, object.at);
    }
  }
}
