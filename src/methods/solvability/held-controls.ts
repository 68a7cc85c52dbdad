/**
 * The controls where Newton's method cannot go: round the nose, and beyond it. Reactive limits still switch. A plant
 * that regulates another bus keeps its own voltage as it last was, and the slack's shares go on growing as they did.
 */
import { imbalanceAt, type Equations } from '../../network/equations.js';
import type { Voltages } from '../../network/network.js';
import { Free } from '../../network/roles.js';
import { addScaled, difference } from '../../support/vectors.js';
import { findPlants, type Plant } from '../controls/plants.js';
import type { Path, Station } from './path.js';

/** A generator bus that should change to the limit `to`: 1 the upper, -1 the lower, 0 none. */
export interface Change {
  readonly bus: number;
  readonly to: number;
  readonly setpoint: number;
}

export const HELD_CONTROLS =
  'From the limit on, generators that regulate a remote bus hold their own voltages as they last were, and a ' +
  'distributed slack extends the shares that it last had, so the figures beyond the limit are approximate.';

/** A limit or a setpoint that is passed by less than this counts as met. */
export const MARGIN = 1e-7;

export class HeldControls {
  /** By bus, at the last station. */
  readonly limit: Int8Array;
  private readonly path: Path;
  private readonly plants: readonly Plant[];
  private readonly last?: Station;
  private readonly shared: { parameter: number; p: Float64Array }[];

  constructor(path: Path, stations: readonly Station[]) {
    const { model, equations } = path.loading(1);
    this.path = path;
    this.last = stations.at(-1);
    this.limit = this.last?.controls?.limit ?? new Int8Array(model.network.buses.count);
    this.plants = path.qLimits ? findPlants(model, equations.schedule, true).all : [];
    this.shared = (path.options.distributedSlack && stations.length > 1 ? [0, stations.length - 1] : []).map((at) => {
      const { parameter, equations } = stations[at];
      return { parameter, p: difference(equations.schedule.p, path.loading(parameter).equations.schedule.p) };
    });
  }

  equationsAt(parameter: number, limit: Int8Array): Equations {
    const { equations } = this.path.loading(parameter);
    if (!this.path.hasControls) return equations;
    const { schedule } = equations;
    const [p, q] = [schedule.p.slice(), schedule.q.slice()];
    const free = (this.last?.equations.schedule ?? schedule).free.slice();
    for (const { bus, qMin, qMax, scheduled } of this.plants) {
      free[bus] = limit[bus] === 0 ? Free.angle : Free.both;
      if (limit[bus] !== 0) q[bus] += (limit[bus] > 0 ? qMax : qMin) - scheduled;
    }
    if (this.shared.length > 0) {
      const [first, last] = this.shared;
      const share = (parameter - first.parameter) / (last.parameter - first.parameter);
      addScaled(addScaled(p, 1 - share, first.p), share, last.p);
    }
    return { ...equations, schedule: { ...schedule, p, q, free } };
  }

  /** The plants on the wrong side of a limit or a setpoint, the largest excess of Q first. */
  review(equations: Equations, voltages: Voltages, limit: Int8Array): Change[] {
    const changes = this.plants.flatMap(({ bus, qMin, qMax, scheduled, setpoint, group }) => {
      const vm = voltages.vm[bus];
      if (limit[bus] !== 0) {
        return !group && qMin < qMax && limit[bus] * (vm - setpoint) > MARGIN
          ? [{ bus, to: 0, setpoint, size: 0 }]
          : [];
      }
      const q = scheduled - imbalanceAt(equations, voltages, bus).q;
      const size = Math.max(q - qMax, qMin - q);
      return size > MARGIN ? [{ bus, to: q > qMax ? 1 : -1, setpoint: vm, size }] : [];
    });
    return changes.sort((a, b) => b.size - a.size);
  }
}

/** The limits and voltages after some changes. */
export function changed(limit: Int8Array, { vm, va }: Voltages, changes: readonly Change[]): [Int8Array, Voltages] {
  const result: [Int8Array, Voltages] = [limit.slice(), { vm: vm.slice(), va }];
  for (const { bus, to, setpoint } of changes) [result[0][bus], result[1].vm[bus]] = [to, setpoint];
  return result;
}
