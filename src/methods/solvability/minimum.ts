/** The end of a minimisation of the mismatches, and what it means for the network. */
import { buildSchedule, type Equations } from '../../network/equations.js';
import type { Model } from '../../network/model.js';
import { holdsVoltage } from '../../network/roles.js';
import type { HistoryEntry } from '../method.js';
import type { BusPower, State } from '../operating-point.js';
import type { SolveOptions } from '../options.js';
import type { Point } from '../problem.js';

/** The mismatches of `point` are what cannot be delivered. */
export interface Minimum {
  readonly ending: 'solved' | 'minimum' | 'stuck';
  readonly equations: Equations;
  readonly point: Point;
  readonly limit: Int8Array;
  readonly history: readonly HistoryEntry[];
}

/** What must be added to the buses' injections for a minimum to balance, in MW and Mvar, largest first. */
export function adjustmentsOf({ network }: Model, { point: { mismatch } }: Minimum): BusPower[] {
  const change = (item: number): number => 0 - mismatch[item] * network.baseMva;
  const all = Array.from(network.buses.id, (bus, row) => ({ bus, p: change(2 * row), q: change(2 * row + 1) }));
  return all.filter(({ p, q }) => p !== 0 || q !== 0).sort((a, b) => b.p * b.p + b.q * b.q - a.p * a.p - a.q * a.q);
}

/** The generators are at their limits and have their shares of a distributed slack, but no adjustment. */
export function stateAt({ network, roles }: Model, { equations, point, limit }: Minimum, options: SolveOptions): State {
  const { qLimits = network.qLimits ?? false, distributedSlack = false, loadScale } = options;
  const { bus, inService, p, q, qMin, qMax } = network.generators;
  const unshared = buildSchedule(network, roles.role, loadScale).p;
  const units = new Int32Array(unshared.length);
  bus.forEach((row, unit) => (units[row] += inService[unit]));
  const share = (row: number): number => (equations.schedule.p[row] - unshared[row]) / units[row];
  const side = (unit: number): number => (holdsVoltage(network.generators, unit) ? limit[bus[unit]] : 0);
  const scheduled = {
    p: p.map((value, unit) => (inService[unit] ? value + share(bus[unit]) : value)),
    q: q.map((value, unit) => [qMin[unit], value, qMax[unit]][side(unit) + 1]),
  };
  return {
    equations,
    outcome: { voltages: () => ({ vm: point.vm.slice(), va: point.va.slice() }) },
    controls: { qLimits, distributedSlack, limit, scheduled, missed: [], passes: 0 },
  };
}
