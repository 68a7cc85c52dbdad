/** What the studies are compared with: `solve` on a network that is changed by hand. */
import { expect } from 'vitest';
import { solve } from '../../../src/index.js';
import { below, between, seededRandom } from '../../../src/support/random.js';
import { randomNetwork } from '../../helpers/networks.js';

/** Checks a study's item against a solve of `network`, and returns that solve. */
export async function expectSameAsSolve(item, network, options = {}) {
  const alone = await solve(network, { ...options, workers: 1 });
  expect(item.status).toBe(alone.status);
  if (alone.status !== 'solved') return alone;
  const live = alone.vm.filter((vm) => vm > 0);
  expect(item.maxMismatch).toBeLessThan(1e-8);
  expect(item.minVm).toBeCloseTo(Math.min(...live), 6);
  expect(item.maxVm).toBeCloseTo(Math.max(...live), 6);
  expect(item.lossMw).toBeCloseTo(alone.lossMw, 3);
  return alone;
}

export function voltageAndFlowViolations(result) {
  return result.violations.filter(({ kind }) => kind !== 'reactive');
}

/** A random network with tight limits, and if asked, with buses to merge and a generator that regulates another bus. */
export function limitedNetwork(size, seed, { ties = false, remote = false } = {}) {
  const network = randomNetwork(size, seed);
  const { buses, generators, branches } = network;
  const random = seededRandom(seed + 1);
  buses.vMin.fill(0.99);
  buses.vMax.fill(1.035);
  for (let row = 0; row < branches.count; row++) {
    branches.rateA[row] = between(random, 0.1, 0.6);
    if (!ties || below(random, 8) > 0) continue;
    branches.r[row] = branches.x[row] = branches.shift[row] = 0;
    branches.tap[row] = 1;
  }
  generators.qMin.fill(-0.3);
  generators.qMax.fill(0.3);
  generators.bus.forEach((bus, unit) => {
    generators.pMax[unit] = between(random, 1, 2);
    const neighbour = branches.from[branches.to.indexOf(bus)];
    if (remote && buses.type[bus] === 2 && buses.type[neighbour] === 1) generators.regulated[unit] = neighbour;
  });
  return network;
}

/** The kinds of network and the options that take different paths through a study. */
export const VARIETIES = [
  ['plain networks', {}, {}],
  ['a load scale', {}, { loadScale: 1.3 }],
  ['reactive limits', {}, { qLimits: true }],
  ['a distributed slack', {}, { distributedSlack: true }],
  ['remote regulation', { remote: true }, {}],
  ['merged buses', { ties: true }, {}],
  ['all at once', { ties: true, remote: true }, { qLimits: true, distributedSlack: true }],
];
