/** Small networks, and checks that share no code with the solver. */
import { createBranches, createBuses, createDcLines, createGenerators } from '../../src/network/tables.js';
import { below, between, seededRandom } from '../../src/support/random.js';

/** From rows of column values, in per unit and radians, with buses named by row. */
export function networkOf({ buses, generators = [], branches = [], dcLines = [], costs = [] }) {
  const fill = (create, rows) => {
    const table = create(rows.length);
    rows.forEach((row, at) => Object.entries(row).forEach(([key, value]) => (table[key][at] = value)));
    return table;
  };
  return {
    name: 'test',
    baseMva: 100,
    buses: fill(createBuses, buses),
    generators: fill(createGenerators, generators),
    branches: fill(createBranches, branches),
    dcLines: fill(createDcLines, dcLines),
    costs,
    warnings: [],
  };
}

/** A slack at 1 p.u. feeding one load through a reactance. */
export function twoBus({ p, q, x }) {
  return networkOf({
    buses: [{ type: 3 }, { loadP: p, loadQ: q }],
    generators: [{ bus: 0 }],
    branches: [{ from: 0, to: 1, x }],
  });
}

/** Lightly loaded and meshed, with taps, shifts, shunts, shared generator buses and elements out of service. */
export function randomNetwork(size, seed) {
  const random = seededRandom(seed);
  const spread = (low, high) => between(random, low, high);
  const sometimes = (chance, value, otherwise = 0) => (random() < chance ? value : otherwise);
  const buses = Array.from({ length: size }, (_, bus) => ({
    id: 7 * (size - bus) + 3,
    type: bus === 0 ? 3 : sometimes(0.2, 2, 1),
    loadP: spread(0, 0.05),
    loadQ: spread(-0.01, 0.02),
    currentLoadP: sometimes(0.1, 0.02),
    currentLoadQ: sometimes(0.1, 0.01),
    admittanceLoadP: sometimes(0.1, 0.02),
    admittanceLoadQ: sometimes(0.1, 0.01),
    shuntG: sometimes(0.1, 0.01),
    shuntB: sometimes(0.1, 0.03),
  }));
  const generators = buses.flatMap(({ type }, bus) => {
    const unit = { bus, p: spread(0, 0.1), vSetpoint: spread(1, 1.03) };
    return type === 1
      ? sometimes(0.05, [unit], [])
      : [unit, ...sometimes(0.3, [{ ...unit, inService: below(random, 2) }], [])];
  });
  const line = (from, to) => ({
    from,
    to,
    r: spread(0, 0.01),
    x: spread(0.01, 0.05),
    b: spread(0, 0.02),
    tap: sometimes(0.15, spread(0.98, 1.02), 1),
    shift: sometimes(0.1, spread(-0.05, 0.05)),
  });
  const tree = buses.slice(1).map((_, k) => line(below(random, k + 1), k + 1));
  const loops = Array.from({ length: size >> 1 }, () => line(below(random, size), below(random, size)));
  const branches = [...tree, ...loops.map((branch) => ({ ...branch, inService: sometimes(0.9, 1) }))];
  return networkOf({ buses, generators, branches });
}

export function largestGap(a, b) {
  if (a.length !== b.length) return Infinity;
  return Array.from(a).reduce((gap, value, at) => Math.max(gap, Math.abs(value - b[at])), 0);
}

/** The worst gap, in MW or Mvar, between a result's generation and its loads, shunts and flows at any live bus. */
export function worstImbalance({ buses, dcLines, baseMva }, result, loadScale = 1) {
  const net = new Map();
  result.buses.forEach(({ id, vm }, bus) => {
    const load = (constant, current, admittance) =>
      loadScale * (constant[bus] + vm * (current[bus] + vm * admittance[bus]));
    const p = load(buses.loadP, buses.currentLoadP, buses.admittanceLoadP) + vm * vm * buses.shuntG[bus];
    const q = load(buses.loadQ, buses.currentLoadQ, buses.admittanceLoadQ) - vm * vm * buses.shuntB[bus];
    if (vm > 0) net.set(id, [-p * baseMva, -q * baseMva]);
  });
  const add = (id, p, q) => net.has(id) && net.set(id, [net.get(id)[0] + p, net.get(id)[1] + q]);
  for (const { bus, p, q } of result.generators) add(bus, p, q);
  for (const { from, to, pFrom, qFrom, pTo, qTo } of result.branches) {
    add(from, -pFrom, -qFrom);
    add(to, -pTo, -qTo);
  }
  for (let row = 0; row < dcLines.count; row++) {
    if (!dcLines.inService[row]) continue;
    add(buses.id[dcLines.from[row]], dcLines.pFrom[row] * baseMva, dcLines.qFrom[row] * baseMva);
    add(buses.id[dcLines.to[row]], dcLines.pTo[row] * baseMva, dcLines.qTo[row] * baseMva);
  }
  return [...net.values()].flat().reduce((worst, value) => Math.max(worst, Math.abs(value)), 0);
}
