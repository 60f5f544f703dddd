import type { JobNode } from '@millrace/runtime';

/** What a step with state has in common with its twins: all but the number after its name. */
function likenessOf(node: JobNode): string | undefined {
  if (node.kind !== 'operator' || node.stateLayout === undefined) return undefined;
  return `${node.name.replace(/#\d+$/, '')} ${node.stateLayout}`;
}

/**
 * Steps of one sink that keep the same kind of state differ only in their order, so moving one would
 * hand it another's state. Adding the tables that each reads to its layout gets such a restore refused.
 */
export function tellTwinsApart(nodes: JobNode[]): void {
  const byName = new Map(nodes.map((node) => [node.name, node]));
  const tablesOf = (name: string): string[] => {
    const node = byName.get(name) as JobNode;
    return node.kind === 'source' ? [name] : node.inputs.flatMap(tablesOf);
  };
  const likenesses = nodes.map(likenessOf);
  for (const [index, node] of nodes.entries()) {
    const likeness = likenesses[index];
    if (node.kind !== 'operator' || likeness === undefined) continue;
    if (likenesses.indexOf(likeness) === likenesses.lastIndexOf(likeness)) continue;
    const tables = [...new Set(tablesOf(node.name))].sort();
    nodes[index] = { ...node, stateLayout: `${node.stateLayout} from ${tables.join(', ')}` };
  }
}
