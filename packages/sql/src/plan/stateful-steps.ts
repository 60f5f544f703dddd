import { type DataType, type Field, typeName, types } from '@millrace/core';
import { timeZone } from '@millrace/core/values';
import { SqlError } from '../errors.js';
import { constant, type Expression, expressionText } from '../expression/index.js';
import {
  type Aggregate,
  indexOfColumn,
  namesOf,
  type Rank,
  type Relation,
  type Windowing,
} from '../query/relation.js';
import { callText } from '../stateful/aggregate-functions.js';
import { Aggregator } from '../stateful/aggregator.js';
import { firstByEventTime } from '../stateful/first-by-event-time.js';
import { groupBy } from '../stateful/group-by.js';
import { limit } from '../stateful/limit.js';
import { Ranking, topRows } from '../stateful/ranking.js';
import { slicedWindows } from '../stateful/slices.js';
import { wholeInput } from '../stateful/whole-input.js';
import { aggregateContents, windowed } from '../stateful/windowed.js';
import { eventTime, Windows } from '../stateful/windows.js';
import type { Graph, Step } from './graph.js';
import type { StepContext } from './steps.js';
import { type Stream, streamOf } from './stream.js';

// Layouts are compared with those in checkpoints, so their wording is part of the format.

const AT_THE_END = ' at the end of the input';

function storedType(type: DataType): string {
  return typeName({ ...type, nullable: true });
}

export function rowLayout(
  columns: readonly Field[],
  kept: ReadonlySet<number> = new Set(columns.keys()),
): string {
  return `(${columns.map(({ name, type }, index) => (kept.has(index) ? `${name} ${storedType(type)}` : '-')).join(', ')})`;
}

export function windowText({ spec: { time, zoned, size, slide, offset } }: Windowing, graph: Graph): string {
  const zone = zoned ? ` in ${graph.evaluation.timeZone}` : '';
  return `windows of ${size} ms every ${slide} ms from ${offset} ms on ${time} time${zone}`;
}

export function windowsFor(windowing: Windowing, input: Relation, graph: Graph): Windows {
  const zone = windowing.spec.zoned ? timeZone(graph.evaluation.timeZone) : undefined;
  return new Windows(windowing, input.columns[windowing.column]?.name ?? '', zone);
}

export function planAggregate(
  aggregate: Aggregate,
  stream: Stream,
  { branch, demand, expires }: StepContext,
): Stream {
  const { input, keys, calls, windowing, columns, at } = aggregate;
  const { graph } = branch;
  const retracts = stream.updates !== undefined;
  const aggregator = new Aggregator(aggregate, graph.compile, { retracts, holdsDistinct: false });
  const rows = branch.rows(stream, input.columns, demand.of(input));

  const names = namesOf(input.columns);
  const keyTexts = keys.map((key) => `${expressionText(key, names)} ${storedType(key.type)}`);
  const callTexts = calls.map(
    (call) => `${callText(call, names)} ${storedType(call.argument?.type ?? call.type)}`,
  );
  const layout = `[${callTexts.join(', ')}] by [${keyTexts.join(', ')}]${retracts ? ' over updates' : ''}`;

  if (!windowing && graph.settings.runtimeMode === 'BATCH') {
    const ifEmpty = keys.length === 0 ? aggregator.result(null, aggregator.start()) : undefined;
    const node = branch.add([rows], {
      kind: 'group-by',
      text: `Aggregate ${layout}${AT_THE_END}`,
      state: { layout: layout + AT_THE_END, at },
      create: (context) => wholeInput(aggregateContents(aggregator, context), context, ifEmpty),
    });
    return streamOf(node, columns);
  }
  if (!windowing) {
    const create: Step['create'] = (context) => groupBy(aggregator, expires, context);
    const node = branch.add([rows], {
      kind: 'group-by',
      text: `Aggregate ${layout}`,
      state: { layout, at },
      create,
    });
    return streamOf(node, columns, {
      cause: calls.length > 0 ? 'GROUP BY' : 'DISTINCT',
      key: [...keys.keys()],
      keyed: true,
    });
  }
  if (stream.updates && windowing.spec.time === 'processing') {
    throw new SqlError(`Windows on processing time cannot take the updates of ${stream.updates.cause}.`, at);
  }
  const { size, slide } = windowing.spec;
  const merging = new Aggregator(aggregate, graph.compile, { retracts, holdsDistinct: true });
  const sliced =
    windowing.from === 'time' && size > slide && size % slide === 0 && !retracts && merging.canMerge;
  const windowLayout = `${layout} in ${sliced ? 'sliced ' : ''}${windowText(windowing, graph)}`;
  const node = branch.add([rows], {
    kind: 'window-group-by',
    text: `Aggregate ${windowLayout}`,
    state: { layout: windowLayout, at },
    create(context): ReturnType<Step['create']> {
      const windows = windowsFor(windowing, input, graph);
      if (!sliced) return windowed(windows, aggregateContents(aggregator, context, windows), context);
      const slices = slicedWindows(windows, merging, context);
      return windowed(windows, aggregateContents(merging, context, windows), context, slices);
    },
  });
  return streamOf(node, columns);
}

export function planRank(rank: Rank, stream: Stream, { branch, demand }: StepContext): Stream {
  const { input, partitionBy, orderBy, byTime, windowing, offset, end, at } = rank;
  if (end === Infinity) {
    throw new SqlError(
      'ROW_NUMBER is supported only with a limit on its result, such as WHERE row_num = 1 in an outer query.',
      at,
    );
  }
  const { graph } = branch;
  const retracts = stream.updates !== undefined;
  const wanted = demand.of(input);
  const withoutNumber = (node: string, updates?: Stream['updates']): Stream => {
    const rows = streamOf(node, input.columns, updates);
    return { ...rows, outputs: [...rows.outputs, constant(1, types.notNull(types.bigint))] };
  };

  if (orderBy.length === 0 && !retracts) {
    const text = `Limit ${end - offset} offset ${offset}`;
    const step: Step = {
      kind: 'limit',
      text,
      state: { layout: 'rows seen', at },
      create: (context) => limit(offset, end, context),
    };
    return withoutNumber(branch.add([branch.rows(stream, input.columns, wanted)], step));
  }

  const names = namesOf(input.columns);
  const list = (expressions: readonly Expression[]): string =>
    expressions.map((each) => expressionText(each, names)).join(', ');
  const order = orderBy.map(
    ({ expression, descending, nullsFirst }) =>
      `${list([expression])} ${descending ? 'DESC' : 'ASC'} NULLS ${nullsFirst ? 'FIRST' : 'LAST'}`,
  );
  const inBatch = graph.settings.runtimeMode === 'BATCH';
  const unwindowed = inBatch ? AT_THE_END : '';
  const within = windowing ? ` in ${windowText(windowing, graph)}` : unwindowed;
  const text = `rows ${offset + 1} to ${end} by [${list(partitionBy)}] ordered by [${order.join(', ')}]${within}${retracts ? ' over updates' : ''}`;
  const add = (create: Step['create']): string =>
    branch.add([branch.rows(stream, input.columns, wanted, true)], {
      kind: end === 1 ? 'deduplicate' : 'top',
      text: `Keep ${text}`,
      state: { layout: `${text} of ${rowLayout(input.columns, wanted)}`, at },
      create,
    });

  const numbered = end > 1 && demand.of(rank).has(input.columns.length);
  const ranking = new Ranking(rank, graph.compile, { retracts, numbered });
  const result = (node: string, updates?: Stream['updates']): Stream =>
    numbered ? streamOf(node, rank.columns, updates) : withoutNumber(node, updates);
  if (windowing)
    return result(add((context) => windowed(windowsFor(windowing, input, graph), ranking, context)));
  if (inBatch) return result(add((context) => wholeInput(ranking, context)));

  const keepsFirst = end === 1 && offset === 0 && !retracts && orderBy[0]?.descending === false;
  if (keepsFirst && byTime === 'event') {
    const index = indexOfColumn(orderBy[0]?.expression as Expression) as number;
    return result(
      add((context) =>
        firstByEventTime(ranking.keyOf, (row) => eventTime(row, index, names[index] as string), context),
      ),
    );
  }
  const node = add((context) => topRows(ranking, context));
  if (keepsFirst && byTime === 'processing') return result(node);
  return result(node, { cause: rank.clause, key: rankKey(rank, numbered, stream), keyed: true });
}

function rankKey(
  { partitionBy, input, end }: Rank,
  numbered: boolean,
  { updates }: Stream,
): readonly number[] | undefined {
  if (end > 1 && !numbered) return updates?.key;
  const key = partitionBy.flatMap((each) => indexOfColumn(each) ?? []);
  if (key.length < partitionBy.length) return undefined;
  return numbered ? [...key, input.columns.length] : key;
}
