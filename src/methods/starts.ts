/** Starting voltages that need no solve. In each, generators hold their setpoints and slacks their stored angles. */
import { imbalance, type Equations } from '../network/equations.js';
import type { Model } from '../network/model.js';
import { BusType, type Voltages } from '../network/network.js';
import { Free } from '../network/roles.js';
import { applyVectorGroups, turningBranches } from '../network/vector-groups.js';
import { between, seededRandom } from '../support/random.js';

/** Overwrites what the buses hold, and zeroes the dead ones. */
export function withHeldValues({ network, roles }: Model, { vm, va }: Voltages): Voltages {
  const { role, setpoint } = roles;
  for (let bus = 0; bus < role.length; bus++) {
    if (role[bus] === BusType.isolated) vm[bus] = va[bus] = 0;
    else if (role[bus] !== BusType.load) vm[bus] = setpoint[bus];
    if (role[bus] === BusType.slack) va[bus] = network.buses.va[bus];
  }
  return { vm, va };
}

/** A stored magnitude of 0 or less means that none is known, and counts as 1. */
export function storedStart(model: Model): Voltages {
  const { vm, va } = model.network.buses;
  return withHeldValues(model, { vm: vm.map((value) => (value > 0 ? value : 1)), va: va.slice() });
}

/** 1 p.u., at the angle of the island's first slack as the vector groups of transformers turn it. */
export function flatStart(model: Model): Voltages {
  const { count, va } = model.network.buses;
  const { role, islands } = model.roles;
  const angle = new Float64Array(islands.count);
  for (let bus = count - 1; bus >= 0; bus--) if (role[bus] === BusType.slack) angle[islands.label[bus]] = va[bus];
  const level = va.map((_, bus) => angle[islands.label[bus]]);
  const turning = turningBranches(model);
  if (turning.length > 0) applyVectorGroups(model, turning, level);
  return withHeldValues(model, { vm: new Float64Array(count).fill(1), va: level });
}

/** Within 0.1 p.u. and 0.1 rad of the flat start. */
export function randomStart(model: Model, seed: number): Voltages {
  const random = seededRandom(seed);
  const { vm, va } = flatStart(model);
  const shaken = (value: number): number => value + between(random, -0.1, 0.1);
  return withHeldValues(model, { vm: vm.map(shaken), va: va.map(shaken) });
}

/** This many buses, evenly spread, tell a good start from a bad one as well as all of them do. */
const SAMPLED_BUSES = 1000;

/** Whether voltages are plausible, and already carry most of the scheduled active power. A flat profile carries none. */
export function isGoodStart(equations: Equations, voltages: Voltages): boolean {
  const { free, p } = equations.schedule;
  const stride = Math.ceil(free.length / SAMPLED_BUSES);
  const missing = imbalance(equations, voltages, stride).p;
  let margin = 0;
  for (let bus = 0; bus < free.length; bus += stride) {
    if (free[bus] & Free.angle) margin += Math.abs(p[bus]) / 2 - Math.abs(missing[bus]);
  }
  return margin > 0 && voltages.vm.every((vm, bus) => !free[bus] || (vm > 0.5 && vm < 1.5));
}
