/** The steps of 30 degrees by which the windings of transformers turn whole parts of a network. */
import type { Model } from './model.js';
import { BusType, connects, type Voltages } from './network.js';
import { slackBuses } from './roles.js';

const HOUR = Math.PI / 6;

/** The same angle, from -pi to pi. */
export function wrapped(angle: number): number {
  return angle - 2 * Math.PI * Math.round(angle / (2 * Math.PI));
}

/** The rows of the branches in service that shift by nearer 30 degrees than 0, or by more. */
export function turningBranches({ network: { buses, branches } }: Model): number[] {
  const { shift } = branches;
  const rows: number[] = [];
  for (let row = 0; row < shift.length; row++) {
    if (shift[row] !== 0 && Math.abs(shift[row]) > 0.8 * HOUR && connects(buses, branches, row)) rows.push(row);
  }
  return rows;
}

/**
 * Turns the level angles `va`, in place, to those at no load. The walk goes out from each island's first slack, and
 * crosses a turning branch only when nothing else is left, so a phase shifter inside a mesh turns nothing.
 */
export function applyVectorGroups(model: Model, turning: readonly number[], va: Float64Array): void {
  const { network, topology, roles, admittance } = model;
  const { start, neighbour, size } = topology.graph;
  const turn = new Map<number, number>();
  for (const row of turning) {
    const angle = HOUR * Math.round(network.branches.shift[row] / HOUR);
    turn.set(topology.forward[row], -angle).set(topology.backward[row], angle);
  }
  const reached = new Uint8Array(size);
  for (const slack of slackBuses(roles)) {
    const crossings = [{ first: slack, angle: va[slack] }];
    for (const { first, angle } of crossings) {
      if (reached[first]) continue;
      reached[first] = 1;
      const level = [first];
      for (const bus of level) {
        va[bus] = angle;
        for (let at = start[bus]; at < start[bus + 1]; at++) {
          const next = neighbour[at];
          // The topology may still have the entry of a branch that is out of service.
          if (reached[next] || (admittance.g[at] === 0 && admittance.b[at] === 0)) continue;
          const step = turn.get(at);
          if (step === undefined) reached[level[level.push(next) - 1]] = 1;
          else crossings.push({ first: next, angle: angle + step });
        }
      }
    }
  }
}

/** False where the angles were found as if a turning branch did not turn, as many tools store them. */
export function followsVectorGroups(model: Model, { va }: Voltages): boolean {
  const { from, to, shift } = model.network.branches;
  return turningBranches(model).every((row) => {
    const across = Math.abs(wrapped(va[from[row]] - va[to[row]] - shift[row]));
    return (
      across < Math.max(0.8 * HOUR, Math.abs(wrapped(shift[row])) / 2) ||
      model.roles.role[from[row]] === BusType.isolated
    );
  });
}
