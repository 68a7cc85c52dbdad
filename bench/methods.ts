/**
 * How large a network each method can solve, from the estimated start and within its default iteration limit:
 * node build/methods.js [METHOD ...]. A method is dropped after two failures running.
 */
import { existsSync } from 'node:fs';
import { readCase, solve, type SolverOptions } from '../dist/index.js';
import { METHOD_NAMES } from '../dist/methods/registry.js';
import { SHARED } from './native.js';

const PUBLIC = ['case30', 'case118', 'case300', 'case1354pegase', 'case2869pegase', 'case9241pegase'];
const SOURCES = [
  'stagg5',
  ...PUBLIC.map((name) => `${SHARED}/cases/matpower/${name}.m`).filter(existsSync),
  'grid100k',
];

const named = process.argv.slice(2) as SolverOptions['method'][];
for (const method of named.length > 0 ? named : METHOD_NAMES.filter((name) => name !== 'auto')) {
  let failures = 0;
  for (const source of SOURCES) {
    const network = await readCase(source);
    const { status, reason, iterations, timings } = await solve(network, { method, start: 'estimate', workers: 1 });
    console.log(
      `${method} on ${network.name}: ${reason ?? status}, ${iterations} iterations, ${timings.iterateMs.toFixed(0)} ms`,
    );
    failures = status === 'solved' ? 0 : failures + 1;
    if (failures === 2) break;
  }
}
