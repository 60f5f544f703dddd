import stringWidth from 'string-width';
import { printable } from './text.js';

export interface Column {
  readonly title: string;
  readonly alignRight?: boolean;
}

// A longer cell is shown whole and pushes its own row out, so that it does not widen every row.
const WIDEST_PADDED = 60;

/** Draws a table as its rows arrive. When later rows need wider columns, the header is drawn again. */
export class Grid {
  readonly #columns: readonly Column[];
  #widths: number[] = [];

  constructor(columns: readonly Column[]) {
    this.#columns = columns.map((column) => ({ ...column, title: printable(column.title) }));
  }

  rows(cells: readonly (readonly string[])[]): string {
    const rows = cells.map((row) => row.map(printable));
    const widths = this.#columns.map(({ title }, index) =>
      rows.reduce(
        (widest, row) => Math.max(widest, Math.min(WIDEST_PADDED, stringWidth(row[index] ?? ''))),
        this.#widths[index] ?? stringWidth(title),
      ),
    );
    const widened = widths.some((width, index) => width !== this.#widths[index]);
    this.#widths = widths;
    const header = widened
      ? this.#rule() + this.#line(this.#columns.map(({ title }) => title)) + this.#rule()
      : '';
    return header + rows.map((row) => this.#line(row)).join('');
  }

  /** The last rule, or the header alone if no row came. */
  end(): string {
    return this.#widths.length === 0 ? this.rows([]) : this.#rule();
  }

  #rule(): string {
    return `+${this.#widths.map((width) => '-'.repeat(width + 2)).join('+')}+\n`;
  }

  #line(cells: readonly string[]): string {
    const padded = cells.map((cell, index) => {
      const gap = ' '.repeat(Math.max(0, (this.#widths[index] ?? 0) - stringWidth(cell)));
      return this.#columns[index]?.alignRight ? gap + cell : cell + gap;
    });
    return `| ${padded.join(' | ')} |\n`;
  }
}
