import type { JobPlan } from './plan-job.js';

/** Each sink with the steps that feed it, one to a line. The name that a step's state is saved under follows it. */
export function explain({ graph, result }: JobPlan): string[] {
  const nodes = new Map(graph.nodes.map((node) => [node.name, node]));
  const shown = new Set<string>();
  const lines = (name: string, depth: number): string[] => {
    const node = nodes.get(name);
    const state = node?.kind === 'operator' && node.stateLayout ? `; state '${name}'` : '';
    const line = `${'  '.repeat(depth)}${graph.descriptions.get(name)}${state}${shown.has(name) ? ' (shared)' : ''}`;
    shown.add(name);
    return [
      line,
      ...(node?.kind === 'source' ? [] : (node?.inputs ?? [])).flatMap((input) => lines(input, depth + 1)),
    ];
  };
  if (result) return [`Result: ${result.changelog}`, ...lines(result.node, 1)];
  return graph.nodes.filter(({ kind }) => kind === 'sink').flatMap(({ name }) => lines(name, 0));
}
