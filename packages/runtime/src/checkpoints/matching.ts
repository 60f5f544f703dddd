import { type Logger, type Source, ValidationError } from '@millrace/core';
import type { JobGraph } from '../graph/graph.js';
import { EMPTY_LOG, type SavedOperator, type Snapshot } from './snapshot.js';

export interface MatchTarget {
  readonly graph: JobGraph;
  readonly allowNonRestoredState: boolean;
  readonly logger: Logger;
}

/** Why an operator's saved state does not fit the job, or undefined when it does. */
function misfit({ name, layout }: SavedOperator, graph: JobGraph): string | undefined {
  const node = graph.nodes.find((candidate) => candidate.name === name);
  if (node?.kind !== 'operator' || node.stateLayout === undefined) return `the state of '${name}'`;
  if (node.stateLayout === layout) return undefined;
  return `the state of '${name}' (saved as ${layout}; now ${node.stateLayout})`;
}

/**
 * The part of a snapshot that the job can take. Anything else is refused, or dropped on request.
 * A `trial` refuses in the same way, but does not report what it would drop.
 */
export function matchState(snapshot: Snapshot, place: string, target: MatchTarget, trial = false): Snapshot {
  const { graph } = target;
  const sources = snapshot.sources.filter(({ name }) =>
    graph.nodes.some((node) => node.kind === 'source' && node.name === name),
  );
  const operators = snapshot.operators.filter((operator) => !misfit(operator, graph));
  const unmatched = [
    ...snapshot.sources.flatMap((source) =>
      sources.includes(source) ? [] : `the position of '${source.name}'`,
    ),
    ...snapshot.operators
      .filter(({ tables }) => tables.some(({ keys }) => keys > 0))
      .flatMap((operator) => misfit(operator, graph) ?? []),
  ].join(', ');

  if (unmatched && !target.allowNonRestoredState) {
    throw new ValidationError(
      'STATE_NOT_MATCHED',
      `'${place}' holds state that fits nothing in this job: ${unmatched}. To drop it, pass --allow-non-restored-state (allowNonRestoredState in code).`,
    );
  }
  if (unmatched && !trial)
    target.logger.warn(`Dropping saved state that fits nothing in this job: ${unmatched}.`);
  return { ...snapshot, sources, operators, log: operators.length > 0 ? snapshot.log : EMPTY_LOG };
}

/** Gives each source one state, which every one of `count` subtasks can start from. */
export function mergeSources(
  snapshot: Snapshot,
  count: number,
  sources: ReadonlyMap<string, Source<unknown>>,
): Snapshot['sources'] {
  if (snapshot.subtasks === 1 && count === 1) return snapshot.sources;
  return snapshot.sources.map(({ name, states }) => {
    const source = sources.get(name);
    if (source?.mergeStates) return { name, states: [source.mergeStates(states)] };
    throw new ValidationError(
      'SOURCE_NOT_RESCALABLE',
      `The source '${name}' cannot share out positions saved by ${snapshot.subtasks} subtask(s) among ${count}. Resume it from its checkpoint location, with the number it had.`,
    );
  });
}
