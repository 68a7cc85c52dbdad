/** The paper's inner loop: the torn Newton load flow (equations 7 and 8), which also keeps the memory and threads. */
import { Report, REPORT_LENGTH } from '../../../methods/newton/board.js';
import { NewtonEngine } from '../../../methods/newton/engine.js';
import { makePlan, type Plan, type SharedPlan } from '../../../methods/newton/plan.js';
import type { SolverOptions } from '../../../methods/options.js';
import { tear } from '../../../methods/tearing.js';
import type { Equations } from '../../../network/equations.js';
import type { Voltages } from '../../../network/network.js';
import type { Program } from '../../../parallel/protocol.js';
import type { Team } from '../../../parallel/team.js';
import { sum } from '../../../support/arrays.js';
import { TearflowError } from '../../../support/errors.js';
import { between, DEFAULT_SEED, seededRandom } from '../../../support/random.js';
import { denseModule, padded } from '../dense/dense.js';
import { mostEntries } from '../problem/curvature.js';
import { measure, type Point, type Setting } from '../problem/point.js';
import type { Problem } from '../problem/problem.js';
import { Command, layOut, type Dimensions, type Shared } from './layout.js';
import { createProgram } from './opf.thread.js';

const MOST_ITERATIONS = 10;
/** In radians. The root of the rounding error, which balances the error of shaking against that of a small pivot. */
const SHAKE = 1e-8;
/** A load flow that ends below this has found one of the low-voltage solutions. */
const LOWEST_VOLTAGE = 0.3;
/** Three dense matrices of this order, and the subproblem's rows, fill the 2 GB that the kernels can address. */
const MOST_CONTROLS = 6000;
const MOST_ROW_DOUBLES = 90e6;

function dimensionsOf(problem: Problem, threads: number): Dimensions {
  const { size, neighbour } = problem.model.topology.graph;
  const controls = problem.controls.length;
  if (controls > MOST_CONTROLS) {
    throw new TearflowError('TOO_LARGE', `the case has ${controls} controls, and opf can take ${MOST_CONTROLS}`);
  }
  return {
    controls,
    variables: problem.firstBranch - problem.firstVariable,
    rows: Math.min(2 * problem.limits.length + 64 * controls, Math.floor(MOST_ROW_DOUBLES / padded(controls + 1))),
    curvature: mostEntries(problem) + 64 * controls,
    triplets: 8 * (size + neighbour.length) + 16 * problem.limits.length + 64 * controls,
    threads,
  };
}

export class InnerLoop {
  /** Newton iterations so far. */
  iterations: number = 0;
  readonly plan: Plan;
  readonly shared: Shared;
  readonly engine: NewtonEngine;
  readonly team?: Team<Shared>;
  private readonly program?: Program;

  /** The caller closes the team. */
  static async open(problem: Problem, team: Team<Shared> | undefined, options: SolverOptions): Promise<InnerLoop> {
    const { model } = problem;
    const workers = team?.size ?? 1;
    const dimensions = dimensionsOf(problem, workers);
    const tree = team && (await tear(model, options, workers));
    const plan = makePlan(model.topology.graph, tree, workers, layOut(dimensions, 0).end);
    const layout = layOut(dimensions, plan.shared.arena.address.scratch / 8);
    const shared = { plan: plan.shared, dense: denseModule(), buses: plan.pattern.size, dimensions, layout };
    await team?.load(shared);
    return new InnerLoop(plan, shared, team);
  }

  private constructor(plan: Plan, shared: Shared, team: Team<Shared> | undefined) {
    this.plan = plan;
    this.shared = shared;
    this.team = team;
    // The engine only ever gives its team the command `loadFlow`.
    this.engine = new NewtonEngine(plan, { team: team as Team<SharedPlan> | undefined });
    this.program = team ? undefined : createProgram(shared, { rank: 0, size: 1 });
  }

  /** Undefined if the load flow fails. The held magnitudes of `start` are replaced by the controls. */
  async solve(problem: Problem, setting: Setting, start: Voltages, tolerance: number): Promise<Point | undefined> {
    const vm = start.vm.slice();
    problem.controls.forEach(({ kind, element }, k) => kind === 'voltage' && (vm[element] = setting.controls[k]));
    const { equations } = setting;
    const task = { equations, start: { vm, va: start.va }, tolerance, maxIterations: MOST_ITERATIONS };
    const outcome = await this.engine.iterate(task);
    this.iterations += outcome.iterations;
    if (!outcome.converged) return undefined;
    const voltages = outcome.voltages();
    const collapsed = voltages.vm.some((value, bus) => value < LOWEST_VOLTAGE && equations.schedule.free[bus] !== 0);
    return collapsed ? undefined : measure(problem, setting, voltages);
  }

  /**
   * Leaves the factors of the Jacobian at `point` in memory, until the next solve. Pivots are fixed, and one vanishes
   * where a series capacitor cancels its line. The Jacobian of slightly shaken voltages then stands in.
   */
  async factor({ equations, voltages }: Point): Promise<void> {
    if (await this.factorAt(equations, voltages)) return;
    const random = seededRandom(DEFAULT_SEED);
    const shaken = (value: number): number => value + between(random, -SHAKE, SHAKE);
    await this.factorAt(equations, { vm: voltages.vm, va: voltages.va.map(shaken) });
  }

  /** False if a tiny pivot has spoilt the factors. */
  private async factorAt(equations: Equations, start: Voltages): Promise<boolean> {
    const { workspace } = this.engine;
    workspace.load({ equations, start, tolerance: 0 }, { limitSteps: false, tightening: false });
    if (this.team) await this.team.run(Command.factor);
    else this.program?.(Command.factor);
    const { reports, cells } = workspace.arrays;
    const tame = reports.every((value, at) => at % REPORT_LENGTH !== Report.growth || value < 1 / SHAKE);
    return tame && Number.isFinite(sum(cells));
  }
}
