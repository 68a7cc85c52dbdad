/** Parts from Louvain communities (Blondel, Guillaume, Lambiotte and Lefebvre, 2008), grouped to balance their work. */
import { createRequire } from 'node:module';
import type { UndirectedGraph } from 'graphology';
import type Louvain from 'graphology-communities-louvain';
import type { Graph, Labelling } from '../network/graph.js';
import { range, sum } from '../support/arrays.js';
import { seededRandom, type Random } from '../support/random.js';
import { cluster, compact, contract, type WorkGraph } from './coarsen.js';
import { divide, type Hierarchy } from './divide.js';
import { busWork } from './work.js';

// Both packages are CommonJS at heart, and load several times faster this way than through `import`.
const require = createRequire(import.meta.url);
const graphology = require('graphology') as { UndirectedGraph: typeof UndirectedGraph };
const louvain = require('graphology-communities-louvain') as typeof Louvain.default;

/** graphology keeps objects for each node and edge, so a larger network is first shrunk by joining neighbours. */
const MOST_NODES = 800;

export function louvainParts(graph: Graph, parts: number, seed: number): Int32Array {
  const random = seededRandom(seed);
  const whole = { graph, work: busWork(graph) };
  return divide(whole, communities(whole, Math.max(MOST_NODES, 8 * parts), random), parts, random);
}

function communities(whole: WorkGraph, mostNodes: number, random: Random): Hierarchy {
  const hierarchy: Labelling[] = [];
  const mostWork = (8 * sum(whole.work)) / mostNodes;
  let level = whole;
  while (level.graph.size > mostNodes) {
    const clusters = cluster(level, mostWork);
    if (clusters.count > 0.9 * level.graph.size) break;
    hierarchy.push(clusters);
    level = contract(level, clusters);
  }
  if (level.graph.neighbour.length === 0) return hierarchy;

  // Each level of the dendrogram labels the nodes. The hierarchy wants labels on the level before.
  const { dendrogram } = louvain.detailed(toGraphology(level.graph), { rng: random, getEdgeWeight: 'weight' });
  let finer: Labelling = { count: level.graph.size, label: range(level.graph.size) };
  for (const labels of dendrogram) {
    const coarser = compact(Int32Array.from(labels), level.graph.size);
    if (coarser.count === finer.count) continue;
    const label = new Int32Array(finer.count);
    finer.label.forEach((community, node) => (label[community] = coarser.label[node]));
    hierarchy.push({ count: coarser.count, label });
    finer = coarser;
  }
  return hierarchy;
}

function toGraphology({ size, start, neighbour, weight }: Graph): UndirectedGraph {
  const graph = new graphology.UndirectedGraph();
  for (let node = 0; node < size; node++) graph.addNode(node);
  for (let node = 0; node < size; node++) {
    for (let at = start[node]; at < start[node + 1]; at++) {
      if (neighbour[at] > node) graph.addEdgeWithKey(at, node, neighbour[at], { weight: weight[at] });
    }
  }
  return graph;
}
