/** Carries a task into a plan's memory, which is in the order of elimination, and the outcome back in file order. */
import { viewsOf } from '../../kernels/memory.js';
import type { Admittance } from '../../network/admittance.js';
import type { Equations, Powers, Schedule } from '../../network/equations.js';
import type { Voltages } from '../../network/network.js';
import { Free } from '../../network/roles.js';
import { Snapshot } from '../../support/snapshot.js';
import { counted } from '../../support/text.js';
import type { HistoryEntry, Outcome, Task } from '../method.js';
import { Ending, MOST_ITERATIONS, Run } from './board.js';
import type { Arrays, Plan } from './plan.js';

const DEFAULT_ITERATIONS = 30;

const REASONS: Readonly<Record<number, string>> = {
  [Ending.outOfIterations]: 'the iteration limit was reached',
  [Ending.singular]: 'the Jacobian is singular',
  [Ending.diverged]: 'the mismatch grew without bound',
  [Ending.stopped]: 'it was stopped',
};

export interface NewtonSettings {
  readonly limitSteps: boolean;
  readonly tightening: boolean;
}

export class Workspace {
  readonly plan: Plan;
  readonly arrays: Arrays;
  private equations?: Equations;
  private start?: Voltages;

  constructor(plan: Plan) {
    this.plan = plan;
    this.arrays = viewsOf(plan.shared.arena);
  }

  load({ equations, start, tolerance, maxIterations }: Task, { limitSteps, tightening }: NewtonSettings): void {
    const { admittance, schedule } = equations;
    const old = this.equations;
    if (admittance !== old?.admittance) this.loadEdgeTerms(admittance);
    if (admittance !== old?.admittance || schedule.admittance !== old.schedule.admittance) {
      this.loadSelfTerms(admittance, schedule.admittance);
    }
    if (schedule !== old?.schedule) this.loadSchedule(schedule, old?.schedule);
    if (start !== this.start) this.interleave(start.va, start.vm, this.arrays.start);
    this.equations = equations;
    this.start = start;

    const { run } = this.arrays;
    run[Run.tolerance] = tolerance;
    run[Run.maxIterations] = Math.min(maxIterations ?? DEFAULT_ITERATIONS, MOST_ITERATIONS);
    run[Run.limitSteps] = Number(limitSteps);
    run[Run.tightening] = Number(tightening);
    run[Run.hasCurrentLoad] = Number(schedule.current !== undefined);
    run[Run.stopRequested] = 0;
    run[Run.iterations] = -1;
  }

  /** Of the run that has just ended. */
  outcome(): Outcome {
    const { run } = this.arrays;
    const iterations = run[Run.iterations];
    const history: HistoryEntry[] = [];
    for (let k = 0; k <= iterations; k++) history.push({ iteration: k, maxMismatch: this.arrays.history[k] });
    const pivoted = run[Run.pivotedSteps];
    return {
      converged: run[Run.ending] === Ending.converged,
      reason: REASONS[run[Run.ending]],
      iterations,
      maxMismatch: history[iterations].maxMismatch,
      history,
      voltages: this.voltages(),
      warnings: pivoted ? [`A tiny pivot was met, so ${counted(pivoted, 'step')} used a slower, pivoting solve.`] : [],
      details: run[Run.tightening] ? { innerIterations: run[Run.innerIterations] } : undefined,
    };
  }

  /** The voltages as they are now, whatever runs before they are asked for. */
  voltages(): () => Voltages {
    return inFileOrder.bind(undefined, new Snapshot(this.arrays.polar), this.plan.pattern.position);
  }

  private interleave(low: Float64Array, high: Float64Array, pairs: Float64Array): void {
    const { size, order } = this.plan.pattern;
    for (let k = 0; k < size; k++) {
      pairs[2 * k] = low[order[k]];
      pairs[2 * k + 1] = high[order[k]];
    }
  }

  private loadEdgeTerms({ g, b }: Admittance): void {
    const { edgeTerms } = this.arrays;
    const { entries } = this.plan;
    for (let k = 0; k < entries.length; k++) {
      edgeTerms[2 * k] = g[entries[k]];
      edgeTerms[2 * k + 1] = -b[entries[k]];
    }
  }

  private loadSelfTerms({ selfG, selfB }: Admittance, load: Powers | undefined): void {
    const { selfTerm } = this.arrays;
    const { size, order } = this.plan.pattern;
    for (let k = 0; k < size; k++) {
      selfTerm[2 * k] = selfG[order[k]] + (load ? load.p[order[k]] : 0);
      selfTerm[2 * k + 1] = -selfB[order[k]] + (load ? load.q[order[k]] : 0);
    }
  }

  private loadSchedule({ p, q, current, free }: Schedule, old: Schedule | undefined): void {
    const { arrays } = this;
    const { size, order } = this.plan.pattern;
    this.interleave(p, q, arrays.scheduled);
    if (current) this.interleave(current.p, current.q, arrays.currentLoad);
    if (free === old?.free) return;
    for (let k = 0; k < size; k++) {
      arrays.free[2 * k] = free[order[k]] & Free.angle ? -1 : 0;
      arrays.free[2 * k + 1] = free[order[k]] & Free.magnitude ? -1 : 0;
    }
  }
}

function inFileOrder(snapshot: Snapshot, position: Int32Array): Voltages {
  const polar = snapshot.peek();
  const vm = new Float64Array(position.length);
  const va = new Float64Array(position.length);
  for (let bus = 0; bus < position.length; bus++) {
    va[bus] = polar[2 * position[bus]];
    vm[bus] = polar[2 * position[bus] + 1];
  }
  return { vm, va };
}
