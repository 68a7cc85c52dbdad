import { jacobian } from '../network/derivatives.js';
import type { Equations } from '../network/equations.js';
import type { Graph } from '../network/graph.js';
import type { Voltages } from '../network/network.js';
import { BlockLu } from '../sparse/block-lu.js';
import { sum } from '../support/arrays.js';

/** Factors that have grown by more than this have hardly a digit left. */
const MOST_GROWTH = 1e13;
const NUDGE = 1e-7;

const factorsByGraph = new WeakMap<Graph, BlockLu>();

/**
 * The factors of the Jacobian, good until the next call for the same network; undefined if it is singular. A pivot
 * that vanishes, as beside a series capacitor, is nudged off zero: callers correct their steps by the true mismatch.
 */
export function factorJacobian(equations: Equations, voltages: Voltages): BlockLu | undefined {
  const { graph } = equations.admittance;
  const lu = factorsByGraph.get(graph) ?? new BlockLu(graph);
  factorsByGraph.set(graph, lu);
  const matrix = jacobian(equations, voltages);
  // The growth does not show a zero in the last pivot, but any solve does.
  const probe = new Float64Array(2 * graph.size);
  const isSound = (): boolean =>
    lu.factor(matrix, equations.schedule.free) < MOST_GROWTH &&
    Number.isFinite(sum(lu.solve(probe.fill(1), false, probe)));
  if (isSound()) return lu;
  for (let at = 0; at < matrix.diagonal.length; at += 4) {
    matrix.diagonal[at] += NUDGE;
    matrix.diagonal[at + 3] += NUDGE;
  }
  return isSound() ? lu : undefined;
}
