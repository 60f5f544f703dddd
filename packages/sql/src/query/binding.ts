import type { Catalog } from '../catalog/catalog.js';
import { SqlError } from '../errors.js';
import type { NamedQuery } from '../parser/ast.js';
import type { Functions } from './scope.js';

const MAX_QUERY_DEPTH = 128;
const MAX_QUERIES = 10_000;

/** A query of a WITH clause, and what it could see where it was written. */
export interface LocalView {
  readonly definition: NamedQuery;
  readonly outer: LocalView | undefined;
  used: boolean;
}

/** What a query is bound in. */
export interface Binding {
  readonly catalog: Catalog;
  readonly functions: Functions;
  /** A NULL with no type may be a column, because the table written to will give it one. */
  readonly allowsBareNull: boolean;
  /** The innermost query of a WITH clause. */
  readonly local: LocalView | undefined;
  readonly depth: number;
  readonly count: { queries: number };
}

export function startBinding(
  session: Pick<Binding, 'catalog' | 'functions'>,
  allowsBareNull = false,
): Binding {
  const { catalog, functions } = session;
  return { catalog, functions, allowsBareNull, local: undefined, depth: 0, count: { queries: 0 } };
}

/** Goes one query deeper. Views are expanded at each use, so a short script could otherwise ask for a vast plan. */
export function deeper(binding: Binding, at: number): Binding {
  if (binding.depth >= MAX_QUERY_DEPTH) {
    throw new SqlError(`Queries and views may nest at most ${MAX_QUERY_DEPTH} levels deep.`, at);
  }
  if (++binding.count.queries > MAX_QUERIES) {
    throw new SqlError(
      `A statement may hold at most ${MAX_QUERIES} queries, once its views are expanded.`,
      at,
    );
  }
  return { ...binding, depth: binding.depth + 1 };
}
