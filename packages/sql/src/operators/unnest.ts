import type { Batch, DataType, Row, Value } from '@millrace/core';
import type { Operator } from '@millrace/runtime';
import type { Evaluator } from '../expression/index.js';
import type { Unnest } from '../query/relation.js';
import { Output } from './output.js';

function* repeated(counts: Map<Value, Value>): Generator<Value> {
  for (const [element, count] of counts) for (let left = count as number; left > 0; left--) yield element;
}

function spreadsFields(type: DataType): boolean {
  return type.kind === 'MAP' || ('element' in type && type.element.kind === 'ROW');
}

export function unnest(relation: Unnest, collectionOf: Evaluator): Operator<Row, Row> {
  const { collection, ordinality, outer, columns, input } = relation;
  const nulls = (count: number): Row => new Array(count).fill(null);
  const noElement = nulls(columns.length - input.columns.length);
  const nullFields = nulls(noElement.length - (ordinality ? 1 : 0));
  const spreads = spreadsFields(collection.type);
  const counted = collection.type.kind === 'MULTISET';

  return {
    *process({ records, kinds }): Generator<Batch<Row>> {
      const out = new Output();
      for (const [index, row] of records.entries()) {
        // A map's entries are pairs, so they spread as the fields of a ROW do.
        const value = collectionOf(row) as Iterable<Value> | null;
        let position = 0;
        for (const element of value && counted ? repeated(value as Map<Value, Value>) : (value ?? [])) {
          const joined = spreads ? [...row, ...((element as Row | null) ?? nullFields)] : [...row, element];
          position++;
          if (ordinality) joined.push(position);
          out.push(joined, kinds?.[index]);
          if (out.full) yield out.take();
        }
        if (outer && position === 0) out.push([...row, ...noElement], kinds?.[index]);
      }
      yield out.take();
    },
  };
}
