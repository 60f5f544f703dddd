import { stringifier } from './casts/to-string.js';
import { type ConstantExpression, type Expression, foldExpression } from './expression.js';
import { familyOf } from './types/families.js';
import { UTC_SESSION } from './values/calendar.js';

// Planning asks for the text of every subtree of a tree.
const unnamedTexts = new WeakMap<Expression, string>();

/** The expression as SQL. Equal expressions have equal texts. Without names, column 3 is `$3`. */
export function expressionText(root: Expression, columnNames?: readonly string[]): string {
  const known = columnNames ? new WeakMap<Expression, string>() : unnamedTexts;
  return foldExpression<string>(
    root,
    (expression, args) => {
      if (expression.kind === 'column') return columnNames?.[expression.index] ?? `$${expression.index}`;
      if (expression.kind === 'constant') return constantText(expression);
      const text = expression.format?.(args) ?? `${expression.name}(${args.join(', ')})`;
      known.set(expression, text);
      return text;
    },
    (expression) => known.get(expression),
  );
}

function constantText({ value, type }: ConstantExpression): string {
  if (value === null) return 'NULL';
  if (value instanceof Uint8Array) return `x'${Buffer.from(value).toString('hex')}'`;
  const text = stringifier(type, UTC_SESSION)(value);
  switch (familyOf(type)) {
    case 'string':
      return `'${text.replaceAll("'", "''")}'`;
    case 'boolean':
    case 'number':
      return type.kind === 'DOUBLE' && !text.includes('E') ? `${text}E0` : text;
    default:
      return `${type.kind.startsWith('INTERVAL') ? 'INTERVAL' : type.kind} '${text}'`;
  }
}
