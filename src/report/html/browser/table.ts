import type { Cell, Table } from '../page.js';
import { button, element } from './dom.js';

/** Rows enter the document this many at a time, so that a long table costs nothing until it is read. */
const PAGE_ROWS = 15;

function compare(a: Cell, b: Cell): number {
  if (typeof a === 'number' && typeof b === 'number') return a - b;
  return String(a ?? '').localeCompare(String(b ?? ''), 'en', { numeric: true });
}

/** One number of decimals for a column, enough to show five digits of its largest value and two of any. */
function formatOf(cells: readonly Cell[]): (cell: Cell) => string {
  const sizes = cells.flatMap((cell) => (typeof cell === 'number' && cell !== 0 ? [Math.abs(cell)] : []));
  const decimals = sizes.every(Number.isInteger)
    ? 0
    : Math.max(1, Math.min(8, 4 - Math.floor(Math.log10(Math.max(...sizes)))));
  return (cell) => {
    if (typeof cell !== 'number') return cell ?? '';
    return cell !== 0 && Math.abs(cell) < 10 ** -decimals ? cell.toExponential(1) : cell.toFixed(decimals);
  };
}

/** A click on a heading sorts by it, and another reverses. */
export function drawTable({ columns, rows, omitted }: Table): Element {
  const sorted = [...rows];
  const kinds = columns.map((_, column) => (rows.some((row) => typeof row[column] === 'number') ? 'number' : ''));
  const formats = columns.map((_, column) => formatOf(rows.map((row) => row[column])));
  const body = element('tbody', '');
  const count = element('span', 'note');
  let shown = PAGE_ROWS;
  const more = button('Show more', () => show(4 * shown));
  const show = (wanted: number): void => {
    shown = wanted;
    const cells = (row: readonly Cell[]): Element[] =>
      row.map((cell, column) => element('td', kinds[column], formats[column](cell)));
    body.replaceChildren(...sorted.slice(0, shown).map((row) => element('tr', '', ...cells(row))));
    more.hidden = shown >= rows.length;
    const rest = omitted > 0 ? `; ${omitted} lesser ones are only in the JSON output` : '';
    count.textContent = more.hidden && !rest ? '' : `${body.children.length} of ${rows.length} rows${rest}`;
  };
  const headings = columns.map((name, column) =>
    element(
      'th',
      kinds[column],
      button(name, () => sortBy(column)),
    ),
  );
  const sortBy = (column: number): void => {
    const falling = headings[column].ariaSort === 'ascending';
    for (const heading of headings) heading.ariaSort = null;
    headings[column].ariaSort = falling ? 'descending' : 'ascending';
    sorted.sort((a, b) => (falling ? -1 : 1) * compare(a[column], b[column]));
    show(shown);
  };
  show(shown);
  const table = element('table', '', element('thead', '', element('tr', '', ...headings)), body);
  return element('div', '', table, element('div', 'controls', more, count));
}
