/** A Newton step with row exchanges, for when a fixed pivot is tiny, as it can be beside a series capacitor. */
import { PivotedLu } from '../../sparse/pivoted-lu.js';
import { groupBy } from '../../support/arrays.js';
import type { Arrays } from './plan.js';

/** Solves the system that stands unfactored in the cells, into `step`. False if it is singular. */
export function pivotedStep({ cells, columnStart, rows, free, step }: Arrays): boolean {
  const size = step.length;
  const rightSide = new Float64Array(size);
  const entries = { row: [] as number[], column: [] as number[], value: [] as number[] };
  const add = (row: number, column: number, value: number): void => {
    const held = !free[row] || !free[column];
    if (held ? row !== column : value === 0) return;
    entries.row.push(row);
    entries.column.push(column);
    entries.value.push(held ? 1 : value);
  };
  for (let k = 0; 2 * k < size; k++) {
    const pivot = 8 * (columnStart[k] + k);
    rightSide.set(cells.subarray(pivot + 4, pivot + 6), 2 * k);
    for (let item = 0; item < 4; item++) {
      const [minor, major] = [item & 1, item >> 1];
      add(2 * k + minor, 2 * k + major, cells[pivot + item]);
      for (let at = columnStart[k], cell = pivot + 8; at < columnStart[k + 1]; at++, cell += 8) {
        add(2 * rows[at] + minor, 2 * k + major, cells[cell + item]);
        add(2 * k + major, 2 * rows[at] + minor, cells[cell + 4 + item]);
      }
    }
  }
  const { start, members } = groupBy(Int32Array.from(entries.column), size);
  const row = members.map((entry) => entries.row[entry]);
  const value = Float64Array.from(members, (entry) => entries.value[entry]);
  const solution = PivotedLu.of({ size, start, row, value })?.solve(rightSide);
  if (!solution?.every(Number.isFinite)) return false;
  step.set(solution);
  return true;
}
