import { mirrorEntries, type Graph } from '../network/graph.js';
import type { Model } from '../network/model.js';
import type { WeightsName } from './options.js';

/** Parallel branches can cancel, and an edge of no weight would be invisible to the partitioners. */
const LEAST_ADMITTANCE = 1e-9;

/** The network's graph, with the cost of cutting each edge as its weight. */
export function weightedGraph({ topology: { graph }, admittance: { g, b } }: Model, weights?: WeightsName): Graph {
  if (weights !== 'admittance') return graph;
  // Y_ik and Y_ki differ in size where a phase shifter has a branch beside it.
  const mirror = mirrorEntries(graph);
  const size = (at: number): number => Math.sqrt(g[at] * g[at] + b[at] * b[at]);
  return { ...graph, weight: g.map((_, at) => Math.max((size(at) + size(mirror[at])) / 2, LEAST_ADMITTANCE)) };
}
