/**
 * One thread's sensitivities, 16 right sides at a time, from the factors that the load flow leaves. With J and B the
 * derivatives of the balances in the state and in the controls, equation 9 of Talukdar and Giras gives
 *
 *   Z = d(state, controls) / d(controls) = (-J^-1 B, I)
 *
 * A limit's row is Z^T times its gradient, and the reduced Hessian is Z^T W Z. Z itself is never stored.
 */
import { bindKernels, type Kernels } from '../../../kernels/kernels.js';
import { Cholesky } from '../dense/cholesky.js';
import { bindDense, padded, WIDTH, type Dense } from '../dense/dense.js';
import { Header, type Shared } from './layout.js';

/** A limit that no control can move still needs a row of some length. */
const SHORTEST_ROW = 1e-9;

export class Reducer {
  readonly dense: Dense;
  readonly factor: Cholesky;
  /** Panels: two of variables, and one of controls. */
  readonly expanded: number;
  readonly weighted: number;
  readonly reduced: number;
  private readonly shared: Shared;
  private readonly kernels: Kernels;

  constructor(shared: Shared, seat: number) {
    const { plan, layout, dimensions } = shared;
    const { variables, controls } = dimensions;
    this.shared = shared;
    this.kernels = bindKernels(plan.module, plan.arena.memory, plan.arena.address);
    this.dense = bindDense(shared.dense, plan.arena.memory);
    this.factor = new Cholesky(this.dense, layout.factor, controls);
    this.expanded = layout.panels + seat * WIDTH * (2 * variables + padded(controls));
    this.weighted = this.expanded + WIDTH * variables;
    this.reduced = this.weighted + WIDTH * variables;
  }

  /** expanded = Z reduced */
  expand(): void {
    const { dense, expanded, reduced } = this;
    const { layout, dimensions, buses } = this.shared;
    this.clear(expanded, dimensions.variables);
    dense.addSparseProduct(expanded, layout.forcing, this.header(Header.forcing), reduced, 0);
    this.kernels.solveMany(buses, 8 * expanded, WIDTH, 0);
    dense.addSparseProduct(expanded, layout.placing, dimensions.controls, reduced, 0);
  }

  /** The panel `to` = Z^T weighted. The voltages' part of `weighted` is left multiplied by J^-T. */
  reduce(to: number): void {
    const { dense, weighted } = this;
    const { layout, dimensions, buses } = this.shared;
    this.clear(to, dimensions.controls);
    dense.addSparseProduct(to, layout.placing, dimensions.controls, weighted, 1);
    this.kernels.solveMany(buses, 8 * weighted, WIDTH, 1);
    dense.addSparseProduct(to, layout.forcing, this.header(Header.forcing), weighted, 1);
  }

  /** One panel of columns of the reduced Hessian. */
  formHessian(panel: number): void {
    const { dense, reduced, weighted } = this;
    const { layout, dimensions } = this.shared;
    const size = padded(dimensions.controls);
    this.clear(reduced, size);
    for (let lane = 0; lane < WIDTH; lane++) dense.heap[reduced + WIDTH * (WIDTH * panel + lane) + lane] = 1;
    this.expand();
    this.clear(weighted, dimensions.variables);
    dense.addSparseProduct(weighted, layout.curvature, this.header(Header.curvature), this.expanded, 0);
    this.reduce(layout.hessian + panel * WIDTH * size);
  }

  /** One panel of the rows asked for, in the coordinates where the Hessian is the identity. */
  formRows(panel: number): void {
    const { dense, reduced, weighted } = this;
    const { heap } = dense;
    const { layout, dimensions } = this.shared;
    const { controls } = dimensions;
    this.clear(weighted, dimensions.variables);
    for (let k = heap[layout.gradientStart + panel]; k < heap[layout.gradientStart + panel + 1]; k++) {
      const at = layout.gradients + 3 * k;
      heap[weighted + WIDTH * heap[at] + heap[at + 1]] += heap[at + 2];
    }
    this.reduce(reduced);
    this.factor.size = controls;
    this.factor.forwardPanel(reduced);
    for (let lane = 0; lane < Math.min(WIDTH, this.header(Header.rowCount) - WIDTH * panel); lane++) {
      const index = this.header(Header.firstRow) + WIDTH * panel + lane;
      const row = layout.rows + index * padded(controls);
      dense.copy(row, 1, reduced + lane, WIDTH, controls, 1);
      const length = Math.max(Math.sqrt(dense.dot(row, row, controls)), SHORTEST_ROW);
      dense.copy(row, 1, row, 1, controls, 1 / length);
      heap[layout.lengths + index] = length;
    }
  }

  header(field: number): number {
    return this.dense.heap[this.shared.layout.header + field];
  }

  clear(panel: number, rows: number): void {
    this.dense.clear(panel, WIDTH * rows);
  }
}
