/**
 * The equations take a constant-current load as C times the magnitude that is iterated. Once that has gone through
 * zero they describe a source, and what satisfies them is no solution of the network.
 */
import type { Schedule } from '../network/equations.js';
import type { Solution } from './controls/state.js';

export function isThroughZero({ current }: Schedule, vm: Float64Array): boolean {
  return current !== undefined && vm.some((value, bus) => value < 0 && (current.p[bus] !== 0 || current.q[bus] !== 0));
}

/** The solution, but not converged if it is of that kind. */
export function unlessThroughZero(solution: Solution): Solution {
  const { equations, outcome } = solution;
  const { schedule } = equations;
  if (!outcome.converged || !schedule.current || !isThroughZero(schedule, outcome.voltages().vm)) return solution;
  const reason = 'the voltage at a constant-current load fell through zero';
  return { ...solution, outcome: { ...outcome, converged: false, reason } };
}
