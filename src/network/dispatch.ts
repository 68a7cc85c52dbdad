/** From what each bus generates at a solution to what each unit does. */
import { groupBy } from '../support/arrays.js';
import { imbalance, type Equations, type Powers } from './equations.js';
import { BusType, type Generators, type Network, type Voltages } from './network.js';
import { Free } from './roles.js';

/** Per unit, by generator row. As in MATPOWER, the first unit on a slack bus takes up the active power. */
export function generatorOutputs(network: Network, role: Uint8Array, equations: Equations, voltages: Voltages): Powers {
  const { generators, buses } = network;
  const surplus = imbalance(equations, voltages);
  const running = generators.bus.map((bus, unit) =>
    generators.inService[unit] && role[bus] !== BusType.isolated ? bus : -1,
  );
  const p = generators.p.map((value, unit) => (running[unit] < 0 ? 0 : value));
  const q = generators.q.map((value, unit) => (running[unit] < 0 ? 0 : value));
  const { start, members } = groupBy(running, buses.count);
  for (let bus = 0; bus < buses.count; bus++) {
    if (start[bus] === start[bus + 1]) continue;
    const units = members.subarray(start[bus], start[bus + 1]);
    const free = equations.schedule.free[bus];
    if (!(free & Free.angle)) p[units[0]] -= surplus.p[bus];
    if (free & Free.magnitude) continue;
    const total = units.reduce((sum, unit) => sum + q[unit], -surplus.q[bus]);
    shareReactivePower(generators, units, total, q);
  }
  return { p, q };
}

/** Puts every unit at the same fraction of its range, so that none is outside its limits unless all are. */
function shareReactivePower({ qMin, qMax }: Generators, units: Int32Array, total: number, q: Float64Array): void {
  if (units.length === 1) {
    q[units[0]] = total;
    return;
  }
  // An infinite limit counts as one that is wide enough whatever the other units do.
  const size = (limit: number): number => (Number.isFinite(limit) ? Math.abs(limit) : 0);
  const wide = units.reduce((sum, unit) => sum + size(qMin[unit]) + size(qMax[unit]), Math.abs(total));
  const low = (unit: number): number => (Number.isFinite(qMin[unit]) ? qMin[unit] : -wide);
  const span = (unit: number): number => (Number.isFinite(qMax[unit]) ? qMax[unit] : wide) - low(unit);
  const aboveMinimum = units.reduce((rest, unit) => rest - low(unit), total);
  const totalSpan = units.reduce((sum, unit) => sum + span(unit), 0);
  for (const unit of units) {
    q[unit] = low(unit) + aboveMinimum * (totalSpan > 1e-12 ? span(unit) / totalSpan : 1 / units.length);
  }
}
