/** Any matrix of 2x2 blocks on a graph, factored by the kernels on the caller's thread, with fixed pivots. */
import { bindKernels, kernelModule, type Kernels } from '../kernels/kernels.js';
import { allocate, viewsOf, type Views } from '../kernels/memory.js';
import type { BlockMatrix } from '../network/derivatives.js';
import type { Graph } from '../network/graph.js';
import { mapCells } from './cell-map.js';
import { mapEdges, type EdgeMap } from './edge-map.js';
import { analyse, type Pattern } from './pattern.js';

export class BlockLu {
  private readonly pattern: Pattern;
  private readonly edgeMap: EdgeMap;
  private readonly arrays: Views<'cells' | 'x', 'free' | 'columnStart' | 'rows' | 'targetStart' | 'targets'>;
  private readonly kernels: Kernels;
  private readonly xAddress: number;

  /** Analyses the graph, once for all the matrices on it. */
  constructor(graph: Graph) {
    const { start, rows, size } = (this.pattern = analyse(graph));
    const { cellCount, targetStart, targets } = mapCells(this.pattern);
    const arena = allocate({
      reals: { cells: 8 * cellCount, x: 2 * size },
      wholes: { free: 2 * size, columnStart: size + 1, rows: rows.length, targetStart: size, targets: targets.length },
    });
    this.edgeMap = mapEdges(graph, this.pattern);
    this.arrays = viewsOf(arena);
    this.arrays.columnStart.set(start);
    this.arrays.rows.set(rows);
    this.arrays.targetStart.set(targetStart);
    this.arrays.targets.set(targets);
    this.kernels = bindKernels(kernelModule(), arena.memory, arena.address);
    this.xAddress = arena.address.x;
  }

  /**
   * `free` has two bits for each vertex; the row and column of a clear bit are left out. Returns the growth of the
   * factors: beyond about 1e7 a pivot was tiny, and solutions have lost half their digits.
   */
  factor({ diagonal, offDiagonal }: BlockMatrix, free: Uint8Array): number {
    const { arrays } = this;
    const { cells } = arrays;
    const { size, order, start } = this.pattern;
    const { edges, entries } = this.edgeMap;
    const transpose = (blocks: Float64Array, from: number, to: number): void => {
      cells[to] = blocks[from];
      cells[to + 1] = blocks[from + 2];
      cells[to + 2] = blocks[from + 1];
      cells[to + 3] = blocks[from + 3];
    };
    this.kernels.clearCells(0, cells.length / 8);
    for (let k = 0; k < size; k++) {
      transpose(diagonal, 4 * order[k], 8 * (start[k] + k));
      arrays.free[2 * k] = -(free[order[k]] & 1);
      arrays.free[2 * k + 1] = -(free[order[k]] >> 1);
    }
    for (let edge = 0; 2 * edge < entries.length; edge++) {
      const cell = 8 * edges.items[4 * edge + 2];
      transpose(offDiagonal, 4 * entries[2 * edge], cell);
      for (let item = 0; item < 4; item++) cells[cell + 4 + item] = offDiagonal[4 * entries[2 * edge + 1] + item];
    }
    return this.kernels.factor(0, size);
  }

  /** x with M x = b, or with M transposed. Both have a pair for each vertex; `x` may be `b`. */
  solve(b: Float64Array, transposed: boolean = false, x: Float64Array = new Float64Array(b.length)): Float64Array {
    const { size, order } = this.pattern;
    const work = this.arrays.x;
    for (let k = 0; k < 2 * size; k++) work[k] = b[2 * order[k >> 1] + (k & 1)];
    this.kernels.solve(size, this.xAddress, Number(transposed));
    for (let k = 0; k < 2 * size; k++) x[2 * order[k >> 1] + (k & 1)] = work[k];
    return x;
  }
}
