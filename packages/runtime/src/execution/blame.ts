// Errors reach the caller as they were thrown, so where each came from is kept beside it.
const origins = new WeakMap<Error, string>();

/** Notes the node that an error came from. The first note stands, since errors travel up to the source. */
export function blame(node: string, error: unknown): unknown {
  if (error instanceof Error && !origins.has(error)) origins.set(error, node);
  return error;
}

/** Runs a node's work, and blames the node if it fails. */
export async function asNode<T>(node: string, work: () => T | Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (error) {
    throw blame(node, error);
  }
}

export function blamedNode(error: unknown): string | undefined {
  return error instanceof Error ? origins.get(error) : undefined;
}
