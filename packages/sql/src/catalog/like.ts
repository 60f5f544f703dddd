import { SqlError } from '../errors.js';
import type { ColumnNode, CreateTable, LikeRule } from '../parser/ast.js';

const OVERWRITABLE = ['GENERATED', 'METADATA', 'OPTIONS', 'WATERMARKS'];

/** The definition of a table with that of its LIKE table merged in, by Flink's rules. */
export function mergeLike(own: CreateTable, base: CreateTable, rules: readonly LikeRule[]): CreateTable {
  checkRules(rules);
  const actionFor = (part: string): LikeRule['action'] => {
    const rule = rules.find((each) => each.part === part) ?? rules.find((each) => each.part === 'ALL');
    return rule?.action ?? (part === 'OPTIONS' ? 'OVERWRITING' : 'INCLUDING');
  };
  const refuseClash = (part: string, what: string, at: number): void => {
    if (actionFor(part) === 'OVERWRITING') return;
    const ways = OVERWRITABLE.includes(part)
      ? `EXCLUDING ${part} or OVERWRITING ${part}`
      : `EXCLUDING ${part}`;
    throw new SqlError(`The LIKE table already has ${what}. Add ${ways}.`, at);
  };
  const either = <T extends { at: number }>(
    part: string,
    what: string,
    mine: readonly T[],
    theirs: readonly T[],
  ): readonly T[] => {
    if (actionFor(part) === 'EXCLUDING') return mine;
    if (mine[0] && theirs[0]) refuseClash(part, what, mine[0].at);
    return mine[0] ? mine : theirs;
  };

  const partOf = ({ kind }: ColumnNode): string => (kind === 'computed' ? 'GENERATED' : 'METADATA');
  const columns = base.columns.filter(
    (each) => each.kind === 'physical' || actionFor(partOf(each)) !== 'EXCLUDING',
  );
  const inherited = new Map(columns.map(({ name }, index) => [name, index]));
  for (const column of own.columns) {
    const index = inherited.get(column.name) ?? columns.length;
    if (index < columns.length) {
      const what = `a column named '${column.name}'`;
      if (column.kind === 'physical' || column.kind !== columns[index]?.kind) {
        throw new SqlError(`The LIKE table already has ${what}.`, column.at);
      }
      refuseClash(partOf(column), what, column.at);
    }
    columns[index] = column;
  }

  const options = actionFor('OPTIONS') === 'EXCLUDING' ? [] : base.options;
  const inheritedKeys = new Set(options.map(({ key }) => key));
  for (const { key, at } of own.options)
    if (inheritedKeys.has(key)) refuseClash('OPTIONS', `the option '${key}'`, at);

  return {
    ...own,
    columns,
    options: [...options, ...own.options],
    watermarks: either('WATERMARKS', 'a WATERMARK', own.watermarks, base.watermarks),
    primaryKeys: either('CONSTRAINTS', 'a PRIMARY KEY', own.primaryKeys, base.primaryKeys),
    partitionedBy: either('PARTITIONS', 'PARTITIONED BY', own.partitionedBy, base.partitionedBy),
  };
}

function checkRules(rules: readonly LikeRule[]): void {
  const seen = new Set<string>();
  for (const { action, part, at } of rules) {
    if (seen.has(part)) throw new SqlError(`LIKE has two rules for ${part}.`, at);
    if (action === 'OVERWRITING' && !OVERWRITABLE.includes(part)) {
      throw new SqlError(`OVERWRITING applies only to ${OVERWRITABLE.join(', ')}.`, at);
    }
    seen.add(part);
  }
}
