/**
 * The outer loop of Talukdar and Giras (1981), figure 1: Han and Powell's sequential quadratic programming on the
 * controls alone, with the state eliminated by the inner load flow.
 */
import { sum } from '../../../support/arrays.js';
import type { Pace } from '../../../support/pace.js';
import type { OpfOptions } from '../options.js';
import { objectiveAt } from '../problem/objective.js';
import type { Point } from '../problem/point.js';
import { ExactHessian, lagrangian, VariableMetric, type Context } from './hessians.js';
import { searchLine, TIGHTEST } from './line-search.js';
import { Merit } from './merit.js';
import { Subproblem, type Multipliers } from './subproblem.js';

/** In p.u., well inside the 1e-6 that the result is checked against. */
const FEASIBLE = 2e-8;
/** Promised falls, as shares of the cost of the load at the typical price: at an optimum, and where rounding ends it. */
const OPTIMAL = 1e-10;
const NEARLY_OPTIMAL = 1e-7;
const NOISE = 1e-12;
/** The violation is at its least when a step promises to take less than this share off it. */
const LEAST_VIOLATION = 1e-5;
/** With more damping than this, a small promise may only mean a short step. */
const LIGHT_DAMPING = 1e-2;
const MOST_FAILURES = 5;

export interface OuterStep {
  readonly objective: number;
  readonly maxViolation: number;
  /** Of the step that led here; 0 where none was taken. */
  readonly length: number;
  /** So far. */
  readonly innerIterations: number;
}

export interface Ending {
  readonly verdict: 'optimal' | 'infeasible' | 'out-of-iterations' | 'stalled';
  readonly point: Point;
  readonly multipliers: Multipliers;
  /** The start, then each iteration. */
  readonly history: readonly OuterStep[];
}

/** The sensitivities are left at the ending's point. */
export async function hanPowell(context: Context, start: Point, options: OpfOptions, pace: Pace): Promise<Ending> {
  const { problem, objective, sensitivities } = context;
  const { inner } = sensitivities;
  const exact = options.hessian !== 'variable-metric';
  const maxIterations = options.maxIterations ?? (exact ? 200 : 1000);
  const hessian = exact ? new ExactHessian(context) : new VariableMetric(context);
  const merit = new Merit(problem, objective);
  const subproblem = new Subproblem(sensitivities, merit.limits, (limit) => merit.priceOf(limit), pace);
  const scale = sum(problem.model.network.buses.loadP.map(Math.abs)) + 0.1;
  const history: OuterStep[] = [];
  let point = start;
  let multipliers: Multipliers = new Map();
  const end = (verdict: Ending['verdict']): Ending => ({ verdict, point, multipliers, history });

  for (let length = 0, failures = 0; ;) {
    const violation = merit.violation(point);
    const iteration = history.length;
    const value = objectiveAt(objective, point.quantities);
    history.push({ objective: value, maxViolation: violation.largest, length, innerIterations: inner.iterations });
    options.onProgress?.({ phase: 'optimise', iteration, maxViolation: violation.largest });
    if (pace.due) await pace.rest();

    await sensitivities.moveTo(point);
    if (failures > MOST_FAILURES || !(await hessian.prepare(point, multipliers))) return end('stalled');
    const { gradient } = lagrangian(context, point, new Map());
    await subproblem.pose(point.quantities, gradient, multipliers);
    let direction = await subproblem.solve();
    let promise = 0;
    while (direction) {
      merit.reweigh(direction);
      promise = merit.promise(point, gradient, direction);
      // The penalty is too low if the step gives up on the limits, or there is little left to gain but from them.
      const left = merit.violationLeft(direction);
      const stuck = left > FEASIBLE / 10 && (left > 1.1 * violation.total || promise < 0.05 * merit.penalty * left);
      if (!stuck || !merit.raisePenalty()) break;
      subproblem.reweigh();
      direction = await subproblem.solve();
    }

    const feasible = violation.largest <= FEASIBLE;
    const undamped = promise * Math.max(1, hessian.damping / LIGHT_DAMPING);
    if (direction) {
      const optimal = feasible && undamped <= OPTIMAL * scale;
      if (optimal) multipliers = hessian.multipliersOf(direction);
      if (optimal) return end('optimal');
      // Here the curvature is the limits', whose multipliers are as large as the penalty.
      const gain = promise * Math.max(1, hessian.damping / merit.penalty);
      if (!feasible && gain < LEAST_VIOLATION * merit.penalty * merit.violationLeft(direction))
        return end('infeasible');
    }
    if (iteration >= maxIterations) return end('out-of-iterations');

    const search = direction && {
      from: point,
      direction,
      promise: Math.max(promise, NOISE * scale),
      noise: NOISE * scale,
    };
    const found = search && (await searchLine(context, subproblem, merit, search));
    // An ending's prices and the variable metric's update need this point's factors again.
    if (!found || !exact) await sensitivities.refactor();
    if (direction && (found || (feasible && undamped <= NEARLY_OPTIMAL * scale)))
      multipliers = hessian.multipliersOf(direction);
    if (direction && !found && feasible && undamped <= NEARLY_OPTIMAL * scale) return end('optimal');
    length = found?.length ?? 0;
    failures = found ? 0 : failures + 1;
    hessian.learn(point, multipliers, length, found?.agreement ?? 0);
    // The next step will be much shorter, and its start must be as exact as its end.
    const next = found?.point ?? point;
    const tolerance = Math.max(TIGHTEST, (found?.tolerance ?? 0) ** 2);
    point = (await inner.solve(problem, next, next.voltages, tolerance)) ?? next;
  }
}
