/** The factors of a block matrix: by the fast kernels, or with row exchanges when a fixed pivot is tiny. */
import type { BlockMatrix } from '../../network/derivatives.js';
import type { Graph } from '../../network/graph.js';
import { BlockLu } from '../../sparse/block-lu.js';
import { analyse } from '../../sparse/pattern.js';
import { PivotedLu } from '../../sparse/pivoted-lu.js';
import { groupBy } from '../../support/arrays.js';

const MOST_GROWTH = 1e7;

type Solve = (b: Float64Array) => Float64Array;

export class Factors {
  private readonly graph: Graph;
  private readonly lu: BlockLu;
  private position?: Int32Array;
  /** For the matrix and its transpose, while the kernels' factors cannot be trusted. */
  private pivoted?: readonly [Solve, Solve];

  constructor(graph: Graph) {
    this.graph = graph;
    this.lu = new BlockLu(graph);
  }

  /** `free` has two bits for each vertex; the row and column of a clear bit are left out. */
  factor(matrix: BlockMatrix, free: Uint8Array): void {
    this.pivoted = undefined;
    if (this.lu.factor(matrix, free) < MOST_GROWTH) return;
    const position = (this.position ??= analyse(this.graph).position);
    this.pivoted = [pivotedSolve(matrix, free, position, false), pivotedSolve(matrix, free, position, true)];
  }

  /** Overwrites `b` with the solution, which is not finite if the matrix is singular. */
  solve(b: Float64Array, transposed: boolean = false): Float64Array {
    return this.pivoted ? this.pivoted[Number(transposed)](b) : this.lu.solve(b, transposed, b);
  }
}

function pivotedSolve(matrix: BlockMatrix, free: Uint8Array, position: Int32Array, transposed: boolean): Solve {
  const { graph, diagonal, offDiagonal } = matrix;
  const size = 2 * graph.size;
  const isFree = (k: number): boolean => (free[k >> 1] & (1 << (k & 1))) !== 0;
  const place = (k: number): number => 2 * position[k >> 1] + (k & 1);
  const entries = { rows: [] as number[], columns: [] as number[], values: [] as number[] };
  const addBlock = (i: number, j: number, blocks: Float64Array, at: number): void => {
    for (let item = 0; item < 4; item++) {
      const [row, column] = [2 * i + (item >> 1), 2 * j + (item & 1)];
      const held = !isFree(row) || !isFree(column);
      if (held && row !== column) continue;
      entries.rows.push(place(transposed ? column : row));
      entries.columns.push(place(transposed ? row : column));
      entries.values.push(held ? 1 : blocks[4 * at + item]);
    }
  };
  for (let i = 0; i < graph.size; i++) {
    addBlock(i, i, diagonal, i);
    for (let at = graph.start[i]; at < graph.start[i + 1]; at++) addBlock(i, graph.neighbour[at], offDiagonal, at);
  }
  const { start, members } = groupBy(Int32Array.from(entries.columns), size);
  const row = members.map((entry) => entries.rows[entry]);
  const lu = PivotedLu.of({ size, start, row, value: Float64Array.from(members, (entry) => entries.values[entry]) });
  return (b) => {
    if (!lu) return b.fill(NaN);
    const ordered = new Float64Array(size);
    for (let k = 0; k < size; k++) if (isFree(k)) ordered[place(k)] = b[k];
    const x = lu.solve(ordered);
    for (let k = 0; k < size; k++) b[k] = x[place(k)];
    return b;
  };
}
