import { groupBy } from '../support/arrays.js';
import { networkGraph, type Graph } from './graph.js';
import { connects, type Network } from './network.js';

/** A network's graph, and each branch's entries (from, to) and (to, from) in it; -1 for a branch that has none. */
export interface Topology {
  readonly graph: Graph;
  readonly forward: Int32Array;
  readonly backward: Int32Array;
}

export function buildTopology(network: Network): Topology {
  const { from, to } = network.branches;
  const graph = networkGraph(network);
  return { graph, forward: findEntries(network, graph, from, to), backward: findEntries(network, graph, to, from) };
}

function findEntries({ buses, branches }: Network, graph: Graph, near: Int32Array, far: Int32Array): Int32Array {
  const entries = new Int32Array(branches.count).fill(-1);
  const entryOf = new Int32Array(graph.size);
  const { start, members } = groupBy(near, graph.size);
  for (let bus = 0; bus < graph.size; bus++) {
    for (let at = graph.start[bus]; at < graph.start[bus + 1]; at++) entryOf[graph.neighbour[at]] = at;
    for (let at = start[bus]; at < start[bus + 1]; at++) {
      const row = members[at];
      if (far[row] !== bus && connects(buses, branches, row)) entries[row] = entryOf[far[row]];
    }
  }
  return entries;
}
