/**
 * A dual active-set method for the quadratic programme in least-distance form, with elastic rows:
 *
 *   minimise  |y|^2 / 2 + c . y + sum over i of weight_i max(0, m_i . y - bound_i)
 *
 * Its dual has only the bounds 0 <= multiplier_i <= weight_i, and y = -c - M^T multiplier. So there is always a
 * solution, any multipliers are a valid start, and rows, bounds and weights can change between solves. The rows whose
 * multipliers lie strictly inside their bounds are active, and the Cholesky factor of their Gram matrix is kept.
 */
import type { Pace } from '../../../support/pace.js';
import { Cholesky } from './cholesky.js';
import { padded, WIDTH, type Dense } from './dense.js';

/** Added to the Gram matrix's diagonal of ones, so that dependent rows need no case of their own. */
const RIDGE = 1e-13;
/** Rows that are tried after each scan of all of them. */
const CANDIDATES = 12;
/** Dependent rows can take the active set past the number of unknowns. */
const SPARE_ROWS = 64;

export interface Row {
  /** For the row scaled to length 1, as are the rest. */
  bound: number;
  weight: number;
  multiplier: number;
  /** A row that is out by less than this is met. */
  readonly tolerance: number;
  active: boolean;
}

export class DualActiveSet {
  readonly rows: Row[] = [];
  /** Rows that have entered or left the active set, over all solves. */
  pivots: number = 0;
  /** Where y is. */
  readonly y: number;
  private readonly dense: Dense;
  private readonly size: number;
  private readonly matrix: number;
  private readonly gram: Cholesky;
  private readonly vector: number;
  private readonly panels: readonly [number, number];
  private active: number[] = [];

  /** The doubles of workspace for `size` unknowns. */
  static room(size: number): number {
    const most = padded(size + SPARE_ROWS);
    return Cholesky.room(most) + 2 * most * (WIDTH + 1);
  }

  /** Row i of M has length 1, and stands at `matrix + i * padded(size)`. */
  constructor(dense: Dense, size: number, matrix: number, workspace: number) {
    const most = padded(size + SPARE_ROWS);
    this.dense = dense;
    this.size = size;
    this.matrix = matrix;
    this.y = workspace;
    this.vector = workspace + most;
    this.panels = [workspace + 2 * most, workspace + (2 + WIDTH) * most];
    this.gram = new Cholesky(dense, workspace + 2 * (WIDTH + 1) * most, most);
  }

  /** Begins a new programme from the multipliers that `rows` hold. The caller has put -c in y. */
  async begin(pace: Pace): Promise<void> {
    const { dense, gram, rows, size } = this;
    const [transposed, products] = this.panels;
    const active: number[] = (this.active = []);
    rows.forEach((row, index) => {
      row.active = row.multiplier > 0 && row.multiplier < row.weight && active.length < gram.capacity;
      if (row.active) active.push(index);
      else if (row.multiplier < row.weight) row.multiplier = 0;
      else row.multiplier = row.weight;
      if (row.multiplier > 0) dense.addScaled(this.y, this.rowAt(index), -row.multiplier, size);
    });
    for (gram.size = 0; gram.size < active.length;) {
      const first = gram.size;
      const count = Math.min(WIDTH, active.length - first);
      dense.heap.fill(0, products, products + WIDTH * (first + count));
      for (let k = 0; k < count; k++) dense.copy(transposed + k, WIDTH, this.rowAt(active[first + k]), 1, size, 1);
      for (let k = 0; k < first + count; k++) {
        dense.combineRows(products + WIDTH * k, this.rowAt(active[k]), transposed, size, 0, 1);
      }
      for (let k = 0; k < count; k++) dense.heap[products + WIDTH * (first + k) + k] += RIDGE;
      if (!gram.appendPanel(products, count, RIDGE)) break;
      if (pace.due) await pace.rest();
    }
    for (const index of active.splice(gram.size)) rows[index].active = false;
  }

  /** False if it gave up, which takes rounding errors as large as the tolerances. */
  async solve(pace: Pace): Promise<boolean> {
    const { rows } = this;
    const lastPivot = this.pivots + 20 * (this.size + rows.length) + 100;
    for (let refinements = 0; this.pivots < lastPivot;) {
      if (pace.due) await pace.rest();
      const residuals = this.active.map((index) => this.excess(index));
      const settled = residuals.every((residual, k) => Math.abs(residual) <= rows[this.active[k]].tolerance);
      if (!settled && refinements++ < 4) {
        this.settle(residuals);
        continue;
      }
      refinements = 0;
      const candidates: { index: number; urge: number }[] = [];
      for (let index = 0; index < rows.length; index++) {
        const urge = this.urge(index);
        if (urge > 0) candidates.push({ index, urge });
      }
      if (candidates.length === 0) return true;
      for (const { index } of candidates.sort((a, b) => b.urge - a.urge).slice(0, CANDIDATES)) {
        if (this.active.length === this.gram.capacity) return false;
        if (this.urge(index) > 0) this.enter(index);
      }
    }
    return false;
  }

  /** m . y - bound */
  excess(index: number): number {
    return this.dense.dot(this.rowAt(index), this.y, this.size) - this.rows[index].bound;
  }

  private rowAt(index: number): number {
    return this.matrix + index * padded(this.size);
  }

  /** How far an inactive row is on the side where its multiplier should move, or 0. */
  private urge(index: number): number {
    const { active, multiplier, weight, tolerance } = this.rows[index];
    if (active) return 0;
    const excess = this.excess(index);
    if (excess > tolerance && multiplier < weight) return excess;
    return excess < -tolerance && multiplier > 0 ? -excess : 0;
  }

  private enter(index: number): void {
    const { dense, active, vector, size } = this;
    const row = this.rowAt(index);
    for (let k = 0; k < active.length; k++) dense.heap[vector + k] = dense.dot(this.rowAt(active[k]), row, size);
    dense.heap[vector + active.length] = 1 + RIDGE;
    this.gram.append(vector, RIDGE);
    const residuals = active.map(() => 0);
    residuals.push(this.excess(index));
    active.push(index);
    this.rows[index].active = true;
    this.pivots++;
    this.settle(residuals);
  }

  /** Moves the active multipliers to cancel the residuals. One that reaches a bound on the way stays there, inactive. */
  private settle(residuals: number[]): void {
    const { dense, active, vector, rows, gram } = this;
    const { heap } = dense;
    const moved = active.slice();
    const before = moved.map((index) => rows[index].multiplier);
    for (let left = 1; active.length > 0;) {
      for (let k = 0; k < active.length; k++) heap[vector + k] = left * residuals[k];
      gram.forward(vector);
      gram.backward(vector);
      let length = 1;
      let blocker = -1;
      for (let k = 0; k < active.length; k++) {
        const { multiplier, weight } = rows[active[k]];
        const change = heap[vector + k];
        const room = change < 0 ? multiplier : weight - multiplier;
        if (!(room < length * Math.abs(change))) continue;
        length = Math.max(0, room / Math.abs(change));
        blocker = k;
      }
      for (let k = 0; k < active.length; k++) rows[active[k]].multiplier += length * heap[vector + k];
      if (blocker < 0) break;
      const row = rows[active[blocker]];
      row.multiplier = heap[vector + blocker] < 0 ? 0 : row.weight;
      row.active = false;
      gram.remove(blocker);
      active.splice(blocker, 1);
      residuals.splice(blocker, 1);
      left *= 1 - length;
      this.pivots++;
    }
    for (let k = 0; k < moved.length; k++) {
      dense.addScaled(this.y, this.rowAt(moved[k]), before[k] - rows[moved[k]].multiplier, this.size);
    }
  }
}
