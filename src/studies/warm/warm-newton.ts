/**
 * Newton's method from nearby voltages, which keeps its factors for as long as they serve. Between factorisations each
 * step is corrected by Broyden's first update, in the form that needs only the earlier steps s_j:
 *
 *   z = J^-1 F     z += s_(j+1) (s_j . z) / |s_j|^2 for j < n - 1     s_n = z / (1 - s_(n-1) . z / |s_(n-1)|^2)
 *
 * It ends on the full AC mismatch, as any solve does. The Jacobian's determinant changes sign at the nose of a P-V curve,
 * and the divisor above is the factor by which an update changes it. So a solve that would change that sign, by an update
 * or by new factors, is given up: it may be on its way to a low-voltage solution.
 */
import { Jacobian, Move, Report, Run } from '../../methods/newton/board.js';
import type { WarmMemory } from './memory.js';

const KEPT_STEPS = 10;
const MOST_FACTORISATIONS = 6;
/** New factors, with the steps that follow them, cost about as much as this many steps on the old ones. */
const WORTH_FACTORING = 7;
/** Past these, the solution may be another branch of the curve, and the step limits of the full method are needed. */
const MOST_SWING = 0.6;
const MOST_MAGNITUDE_STEP = 0.2;
/** See assembly/advance.ts. */
const MOST_TURN = 0.1;

export class WarmNewton {
  static room(buses: number): number {
    return 2 * buses * KEPT_STEPS + 2;
  }

  /** Of the last solve. */
  iterations: number = 0;
  maxMismatch: number = 0;
  factorisations: number = 0;
  private readonly memory: WarmMemory;
  private readonly steps: readonly number[];
  private readonly squares = new Float64Array(KEPT_STEPS);
  private readonly moved: Float64Array;
  private readonly baseSign: number;

  /** Leaves the voltages at the memory's start, and the factors of that point in its cells. */
  constructor(memory: WarmMemory) {
    this.memory = memory;
    this.steps = Array.from({ length: KEPT_STEPS }, () => memory.pairs().byteOffset);
    this.moved = memory.take(2);
    memory.place(memory.arrays.start);
    memory.sweeper.lead(Move.none, Jacobian.factor);
    this.baseSign = this.determinantSign();
  }

  /** Factors the Jacobian at the present voltages. Poor factors can only slow a solve or end it, never spoil it. */
  factor(): boolean {
    this.factorisations++;
    this.memory.sweeper.lead(Move.none, Jacobian.factor);
    return Number.isFinite(this.memory.sweeper.largest(Report.growth)) && this.determinantSign() === this.baseSign;
  }

  /** From the present voltages and factors. False means only that a more careful method must try. */
  solve(tolerance: number): boolean {
    const { size, sweeper } = this.memory;
    const { steps } = this;
    this.iterations = this.factorisations = 0;
    let mismatch = this.measure(steps[0]);
    for (let kept = 0; !(mismatch < tolerance); this.iterations++) {
      sweeper.kernels.solve(size, steps[kept], 0);
      if (!this.correct(kept) || !this.advance(steps[kept++])) return false;
      const before = mismatch;
      mismatch = this.measure(steps[kept % KEPT_STEPS]);
      // The first step says little of the rate, since it leaves mismatches of another kind than it found.
      const slow = kept > 1 && mismatch * (mismatch / before) ** WORTH_FACTORING > tolerance;
      if (mismatch < tolerance || !(slow || kept === KEPT_STEPS)) continue;
      if (this.factorisations === MOST_FACTORISATIONS || !this.factor()) return false;
      this.measure(steps[(kept = 0)]);
    }
    this.maxMismatch = mismatch;
    return true;
  }

  private measure(out: number): number {
    const { size, plan, arrays, kernels } = this.memory;
    return kernels.largestMismatch(size, plan.entries.length / 2, arrays.run[Run.hasCurrentLoad], out);
  }

  /** From the inverses of the pivots, in which a held unknown has zeros. */
  private determinantSign(): number {
    const { size, plan, arrays } = this.memory;
    const { cells, free } = arrays;
    const { start } = plan.pattern;
    let sign = 1;
    for (let k = 0; k < size; k++) {
      const at = 8 * (start[k] + k);
      if (free[2 * k + 1] ? cells[at] * cells[at + 3] < cells[at + 1] * cells[at + 2] : cells[at] < 0) sign = -sign;
    }
    return sign;
  }

  /** Turns the step on the old factors into Broyden's. False if that would reverse the determinant. */
  private correct(kept: number): boolean {
    if (kept === 0) return true;
    const { size, kernels } = this.memory;
    const { steps, squares } = this;
    const step = steps[kept];
    squares[kept - 1] = kernels.dot(size, steps[kept - 1], steps[kept - 1]);
    let along = 0;
    for (let earlier = 0; earlier < kept; earlier++) {
      along = kernels.dot(size, steps[earlier], step) / squares[earlier];
      kernels.addMultiple(size, step, step, earlier + 1 < kept ? along : along / (1 - along), steps[earlier + 1]);
    }
    return along < 1;
  }

  /** False if the step was too long, or not finite. */
  private advance(step: number): boolean {
    const { size, plan, sweeper, kernels, arrays } = this.memory;
    const { moved } = this;
    kernels.advance(size, step, moved.byteOffset);
    if (!(moved[1] <= MOST_MAGNITUDE_STEP)) return false;
    if (moved[0] > MOST_TURN) this.memory.place(arrays.polar);
    return 2 * moved[0] <= MOST_SWING || sweeper.kernels.largestSwing(0, plan.entries.length / 2, step) <= MOST_SWING;
  }
}
