/**
 * One thread's share of a Newton iteration, in the nested form of Talukdar and Giras (1981).
 *
 * A sweep goes down the partition tree and up again. Going down, each stage works out its step from those of the
 * separators above it, and moves its voltages. Going up, it assembles its mismatches and Jacobian, adds in its
 * children's Schur complements, and eliminates its own buses. A stage waits only for its parent or its children.
 */
import { bindKernels, type Kernels } from '../../kernels/kernels.js';
import { viewsOf } from '../../kernels/memory.js';
import { Flags, spinsFor } from '../../parallel/flags.js';
import {
  claimedFlag,
  doneFlag,
  Jacobian,
  Move,
  movedFlag,
  Order,
  ORDER_FLAG,
  Report,
  REPORT_LENGTH,
  Run,
} from './board.js';
import type { Arrays, SharedPlan, Stage } from './plan.js';

/** The most that one step may change the angle across a branch, in radians, and a magnitude, in p.u. */
const MOST_SWING = 0.6;
const MOST_MAGNITUDE_STEP = 0.2;
const MOST_INNER_ITERATIONS = 8;

export class Sweeper {
  readonly plan: SharedPlan;
  readonly arrays: Arrays;
  /** Whether the last sweep left the factors of the Jacobian in the cells. */
  factored: boolean = false;
  readonly kernels: Kernels;
  private readonly address: SharedPlan['arena']['address'];
  private readonly flags: Flags;
  private readonly allLeaves: readonly Stage[];
  /** Its own, and then the blocks of other threads, from the end that their owners reach last. */
  private readonly leaves: readonly Stage[];
  private readonly separators: readonly Stage[];
  private sweeps: number = 0;
  private clock: number = 0;

  constructor(plan: SharedPlan, rank: number) {
    const { module, arena, stages, threads } = plan;
    this.plan = plan;
    this.arrays = viewsOf(arena);
    this.address = arena.address;
    this.kernels = bindKernels(module, arena.memory, arena.address);
    this.flags = new Flags(this.arrays.flags, spinsFor(threads));
    this.allLeaves = stages.filter((stage) => stage.children.length === 0);
    const own = this.allLeaves.filter((stage) => stage.owner === rank);
    const others = this.allLeaves.filter((stage) => stage.owner !== rank && this.isShared(stage)).reverse();
    const distance = ({ owner }: Stage): number => (owner - rank + threads) % threads;
    this.leaves = own.length > 0 ? [...own, ...others.sort((a, b) => distance(a) - distance(b))] : [];
    this.separators = stages.filter((stage) => stage.children.length > 0 && stage.owner === rank);
  }

  /** For rank 0: orders a sweep, and does its own share. The whole tree is done when it returns. */
  lead(move: number, jacobian: number, scale: number = 1): void {
    const { order } = this.arrays;
    order[Order.move] = move;
    order[Order.jacobian] = jacobian;
    order[Order.scale] = scale;
    this.flags.raise(ORDER_FLAG, (this.sweeps = (this.sweeps + 1) | 0));
    if (move !== Move.dismiss) this.sweep(move, jacobian, scale);
  }

  /** For the other ranks: follows orders until dismissed. */
  follow(): void {
    const { order } = this.arrays;
    // Nobody waits for a thread that has no stage, so it could miss an order.
    if (this.leaves.length === 0) return;
    for (;;) {
      this.flags.waitFor(ORDER_FLAG, (this.sweeps = (this.sweeps + 1) | 0));
      if (order[Order.move] === Move.dismiss) return;
      this.sweep(order[Order.move], order[Order.jacobian], order[Order.scale]);
    }
  }

  /** The largest value of one `Report` field over all stages, or NaN if any is. */
  largest(field: number): number {
    const { reports } = this.arrays;
    let largest = 0;
    for (let at = field; at < reports.length; at += REPORT_LENGTH) largest = Math.max(largest, reports[at]);
    return largest;
  }

  private sweep(move: number, jacobian: number, scale: number): void {
    const { flags, leaves, separators, sweeps } = this;
    this.clock = performance.now();
    for (let k = separators.length - 1; k >= 0; k--) {
      this.move(separators[k], move, scale);
      this.charge(separators[k], Report.downMs);
      flags.raise(movedFlag(separators[k].index), sweeps);
    }

    // The last sweep of a solve needs no factors, so a settled subnetwork waits to hear whether all the others are.
    let factoring = jacobian === Jacobian.factor;
    let finished = 0;
    const taken: Stage[] = [];
    for (const leaf of leaves) {
      if (this.isShared(leaf) && !flags.claim(claimedFlag(leaf.index), sweeps)) continue;
      taken.push(leaf);
      this.move(leaf, move, scale);
      this.charge(leaf, Report.downMs);
      this.assemble(leaf);
      if (this.arrays.run[Run.tightening] && (move === Move.newton || move === Move.given)) this.iterateInside(leaf);
      this.charge(leaf, Report.upMs);
      flags.raise(movedFlag(leaf.index), sweeps);
      factoring ||= jacobian === Jacobian.factorUnlessSettled && !this.isSettled(leaf);
      if (factoring) while (finished < taken.length) this.finish(taken[finished++], jacobian, true);
    }
    if (jacobian === Jacobian.factorUnlessSettled) {
      for (let k = 0; k < this.allLeaves.length && !factoring; k++) {
        this.waitFor(movedFlag(this.allLeaves[k].index));
        factoring = !this.isSettled(this.allLeaves[k]);
      }
    }
    while (finished < taken.length) this.finish(taken[finished++], jacobian, factoring);

    for (const separator of separators) {
      for (const child of separator.children) this.waitFor(doneFlag(child));
      this.assemble(separator);
      this.finish(separator, jacobian, factoring);
    }
    this.factored = factoring;
  }

  /**
   * A block of a large subnetwork goes to whichever thread is free, which evens out unequal parts and unequal cores.
   * Its owner still has the top of that subnetwork, so no sweep can end without the owner.
   */
  private isShared({ parent, node }: Stage): boolean {
    return this.plan.threads > 1 && parent >= 0 && this.plan.stages[parent].node === node;
  }

  /** Only a real wait is left off the accounts: raising and reading flags is part of a stage's time. */
  private waitFor(flag: number): void {
    if (this.flags.waitFor(flag, this.sweeps)) this.clock = performance.now();
  }

  /** Adds the time since the last charge or wait to a stage's account. */
  private charge({ index }: Stage, field: number): void {
    const now = performance.now();
    this.arrays.reports[index * REPORT_LENGTH + field] += now - this.clock;
    this.clock = now;
  }

  private move(stage: Stage, move: number, scale: number): void {
    const { kernels, address } = this;
    const { first, end } = stage.positions;
    const at = stage.index * REPORT_LENGTH;
    this.waitFor(stage.parent < 0 ? ORDER_FLAG : movedFlag(stage.parent));
    this.arrays.reports[at + Report.excess] = this.arrays.reports[at + Report.innerIterations] = 0;
    if (move === Move.none) return;
    if (move === Move.toStart || move === Move.back) {
      kernels.place(first, end, move === Move.back ? address.previous : address.start);
      return;
    }
    if (move === Move.newton) kernels.substitute(first, end, address.step);
    const from = move === Move.again ? address.previous : address.polar;
    const report = at + Report.angleStep;
    kernels.advance(first, end, from, address.previous, address.step, scale, address.reports + 8 * report);
    const above = this.largestAbove(stage, Report.angleStep);
    this.arrays.reports[at + Report.excess] = this.excessOf(stage, address.step, report, above);
  }

  /** `report` is where the kernel reported the step, and `angleAbove` is the largest on the separators above. */
  private excessOf({ edges }: Stage, step: number, report: number, angleAbove: number): number {
    const { reports } = this.arrays;
    const bound = reports[report] + Math.max(reports[report], angleAbove);
    const swing = bound > MOST_SWING ? this.kernels.largestSwing(edges.first, edges.end, step) : bound;
    return Math.max(swing / MOST_SWING, reports[report + 1] / MOST_MAGNITUDE_STEP);
  }

  private largestAbove(stage: Stage, field: number): number {
    let largest = 0;
    for (let above = stage.parent; above >= 0; above = this.plan.stages[above].parent) {
      largest = Math.max(largest, this.arrays.reports[above * REPORT_LENGTH + field]);
    }
    return largest;
  }

  private assemble({ index, positions, edges, ghostSlots, slotGather }: Stage): void {
    const { kernels, address } = this;
    kernels.clearPower(positions.first, positions.end);
    kernels.clearPower(ghostSlots.first, ghostSlots.end);
    kernels.assembleEdges(edges.first, edges.end);
    kernels.gatherPower(address.slotGather, slotGather.first, slotGather.end);
    const report = address.reports + 8 * (index * REPORT_LENGTH + Report.mismatch);
    kernels.assemblePivots(positions.first, positions.end, this.arrays.run[Run.hasCurrentLoad], report);
  }

  private isSettled({ index }: Stage, tolerance: number = this.arrays.run[Run.tolerance]): boolean {
    return this.arrays.reports[index * REPORT_LENGTH + Report.mismatchAboveFloor] < tolerance;
  }

  private completeJacobian({ fill, ghostCells, cellGather }: Stage): void {
    const { kernels, address } = this;
    kernels.clearListedCells(address.fill, fill.first, fill.end);
    kernels.clearCells(ghostCells.first, ghostCells.end);
    kernels.gatherCells(address.cellGather, cellGather.first, cellGather.end);
  }

  private finish(stage: Stage, jacobian: number, factoring: boolean): void {
    if (factoring || jacobian === Jacobian.assembleOnly) this.completeJacobian(stage);
    const growth = factoring ? this.kernels.factor(stage.positions.first, stage.positions.end) : 0;
    this.arrays.reports[stage.index * REPORT_LENGTH + Report.growth] = growth;
    this.charge(stage, Report.upMs);
    this.flags.raise(doneFlag(stage.index), this.sweeps);
  }

  /**
   * The paper's inner load flow: with the separators held, Newton on one subnetwork until its mismatch is under the
   * square of the outer step (equation 12). A step that is too long or not finite is left to the outer iteration.
   */
  private iterateInside(leaf: Stage): void {
    const { kernels, address } = this;
    const { reports, run } = this.arrays;
    const { first, end } = leaf.positions;
    const at = leaf.index * REPORT_LENGTH;
    const outer = Math.max(this.largestAbove(leaf, Report.angleStep), this.largestAbove(leaf, Report.magnitudeStep));
    const tolerance = Math.max(outer * outer, run[Run.tolerance]);
    if (!(reports[at + Report.excess] <= 1)) return;
    while (!this.isSettled(leaf, tolerance) && reports[at + Report.innerIterations] < MOST_INNER_ITERATIONS) {
      const before = reports[at + Report.mismatch];
      const report = address.reports + 8 * (at + Report.innerStep);
      this.completeJacobian(leaf);
      kernels.factor(first, end);
      kernels.substitute(first, end, address.innerStep);
      kernels.advance(first, end, address.polar, address.innerPrevious, address.innerStep, 1, report);
      const excess = this.excessOf(leaf, address.innerStep, at + Report.innerStep, 0);
      this.assemble(leaf);
      if (!(excess <= 1 && reports[at + Report.mismatch] < before)) {
        kernels.place(first, end, address.innerPrevious);
        this.assemble(leaf);
        return;
      }
      reports[at + Report.innerIterations]++;
    }
  }
}
