/** What keeps a page small, however large the result. */
import { short } from '../text.js';
import type { Cell, Section } from './page.js';

export const MOST_ROWS = 5000;

/** `items` come most important first, and may be the first of `total`. With none there is no section, and an empty column is left out. */
export function tableOf<Item>(
  title: string,
  items: readonly Item[],
  columns: Readonly<Record<string, (item: Item, index: number) => Cell>>,
  total: number = items.length,
): Section[] {
  if (items.length === 0) return [];
  const shown = items.slice(0, MOST_ROWS);
  const filled = Object.entries(columns).filter(([, read]) =>
    shown.some((item, index) => (read(item, index) ?? '') !== ''),
  );
  const cellsOf = (item: Item, index: number): Cell[] =>
    filled.map(([, read]) => {
      const cell = read(item, index);
      return typeof cell === 'number' ? short(cell) : cell;
    });
  return [
    {
      kind: 'table',
      title,
      columns: filled.map(([name]) => name),
      rows: shown.map(cellsOf),
      omitted: total - shown.length,
    },
  ];
}
