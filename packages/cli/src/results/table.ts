import { ByteWriter, type DataType, type RowType, types, type Value } from '@millrace/core';
import { formatDecimal } from '@millrace/core/values';
import { jsonResultEncoder } from '@millrace/formats/table';
import { Grid } from '../terminal/grid.js';
import { formatCount, printableLines } from '../terminal/text.js';
import type { Renderer } from './printer.js';

const NUMERIC: readonly DataType['kind'][] = [
  'TINYINT',
  'SMALLINT',
  'INT',
  'BIGINT',
  'FLOAT',
  'DOUBLE',
  'DECIMAL',
];

/** A value as the json format writes it, less the quotes, and with decimals in plain notation. */
function cellText(type: DataType): (value: Value) => string {
  if (type.kind === 'DECIMAL') return (value) => formatDecimal(value as bigint, type.scale);
  const encoder = jsonResultEncoder(types.row({ v: type }));
  const out = new ByteWriter(256);
  return (value) => {
    out.length = 0;
    encoder.encode([value], out);
    const json = out.buffer.toString('utf8', '{"v":'.length, out.length - 1);
    return json.startsWith('"') ? (JSON.parse(json) as string) : json;
  };
}

/** A table for people. An updating result starts each row with its change kind. */
export function table({ fields }: RowType, updating: boolean): Renderer {
  const columns = fields.map(({ name, type }) => ({ title: name, alignRight: NUMERIC.includes(type.kind) }));
  const grid = new Grid(updating ? [{ title: 'op' }, ...columns] : columns);
  const texts = fields.map(({ type }) => cellText(type));
  let count = 0;
  return {
    rows({ records, kinds }): string {
      count += records.length;
      return grid.rows(
        records.map((row, index) => {
          const cells = texts.map((text, column) =>
            row[column] === null ? '<NULL>' : text(row[column] as Value),
          );
          return updating ? [kinds?.[index] ?? '+I', ...cells] : cells;
        }),
      );
    },
    end: () => `${grid.end()}${formatCount(count)} ${count === 1 ? 'row' : 'rows'}\n`,
  };
}

/** A result that is one text of several lines, as EXPLAIN gives. */
export const plainText: Renderer = {
  rows: ({ records }) => records.map(([text]) => `${printableLines(String(text))}\n`).join(''),
  end: () => '',
};
