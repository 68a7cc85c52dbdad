/** Changes of low rank to the factors of the base case's Jacobian, and the way back. See warm/assembly/update.ts. */
import type { WarmMemory } from '../warm/memory.js';

/** Added to a pivot, this holds its unknowns to far below the last bit. */
const STIFF = 1e30;

export class FactorUpdates {
  static room(buses: number): number {
    return 8 * buses;
  }

  private readonly memory: WarmMemory;
  private readonly work: Float64Array;
  private readonly baseCells: Float64Array;
  /** Where each path that has been changed begins. */
  private readonly paths: number[] = [];

  /** The factors that stand in `memory` become the base. */
  constructor(memory: WarmMemory) {
    this.memory = memory;
    this.work = memory.take(8 * memory.size);
    this.baseCells = memory.arrays.cells.slice();
  }

  hold(position: number): void {
    this.work[8 * position + 4] = this.work[8 * position + 7] = STIFF;
    this.addToRows(position, position);
  }

  /**
   * Takes out what a branch gives to the rows of each end, by the derivatives in kernels/assembly/power.ts. `terms` are
   * the conjugates of its Yff, Yft, Ytf and Ytt, and `rectangular` the voltages that the factors were made at.
   */
  removeBranch([from, to]: readonly [number, number], terms: Float64Array, rectangular: Float64Array): void {
    const removeEnd = (near: number, far: number, own: number, across: number): void => {
      const [e, f, farE, farF] = [
        rectangular[2 * near],
        rectangular[2 * near + 1],
        rectangular[2 * far],
        rectangular[2 * far + 1],
      ];
      const [cos, sin, twiceSquare] = [e * farE + f * farF, f * farE - e * farF, 2 * (e * e + f * f)];
      const a = cos * terms[across] - sin * terms[across + 1];
      const b = cos * terms[across + 1] + sin * terms[across];
      this.work.set([b, -a - twiceSquare * terms[own], -a, -b - twiceSquare * terms[own + 1]], 8 * near + 4);
      this.work.set([-b, -a, a, -b], 8 * far + 4);
      this.addToRows(near, Math.min(near, far));
    };
    removeEnd(from, to, 0, 2);
    removeEnd(to, from, 6, 4);
  }

  /** `all` is for when the matrix has been factored anew meanwhile. */
  restore(all: boolean): void {
    const { cells } = this.memory.arrays;
    const { start, rows } = this.memory.plan.pattern;
    const { baseCells } = this;
    if (all) cells.set(baseCells);
    for (let k of all ? [] : this.paths) {
      for (; k >= 0; k = start[k] < start[k + 1] ? rows[start[k + 1] - 1] : -1) {
        for (let at = 8 * (start[k] + k), end = 8 * (start[k + 1] + k + 1); at < end; at++) cells[at] = baseCells[at];
      }
    }
    this.paths.length = 0;
  }

  /** Adds the block row that stands in `work`, whose earliest block is at `first`, to the rows of one position. */
  private addToRows(position: number, first: number): void {
    this.work[8 * position] = this.work[8 * position + 3] = 1;
    this.memory.kernels.updateFactors(first, this.work.byteOffset);
    if (!this.paths.includes(first)) this.paths.push(first);
  }
}
