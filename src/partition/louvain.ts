/** Parts from Louvain communities (Blondel, Guillaume, Lambiotte and Lefebvre, 2008), grouped to balance their work. */
import { createRequire } from 'node:module';
import type Louvain from 'graphology-communities-louvain';
import type { Labelling } from '../network/graph.js';
import { range } from '../support/arrays.js';
import type { Random } from '../support/random.js';
import { toGraphology } from './bus-graph.js';
import { compact, shrink, type Hierarchy, type WorkGraph } from './coarsen.js';
import { divide, type Tools } from './divide.js';

const require = createRequire(import.meta.url);

/**
 * graphology keeps objects for each node and edge, so a larger network is first shrunk by joining neighbours: far,
 * where the communities only guide a cut that is then refined, and little, where they are the answer.
 */
const MOST_GUIDING_NODES = 800;
const MOST_NODES = 30_000;

export function louvainParts(whole: WorkGraph, parts: number, tools: Tools, resolution?: number): Promise<Int32Array> {
  const hierarchy = communities(whole, Math.max(MOST_GUIDING_NODES, 8 * parts), tools.random, resolution);
  return divide(whole, hierarchy, parts, tools);
}

/** The communities as Louvain leaves them, of any number and size. */
export function louvainCommunities(whole: WorkGraph, random: Random, resolution?: number): Labelling {
  const { size } = whole.graph;
  return communities(whole, MOST_NODES, random, resolution).reduce(
    (finer, { count, label }) => ({ count, label: finer.label.map((cluster) => label[cluster]) }),
    { count: size, label: range(size) },
  );
}

function communities(whole: WorkGraph, mostNodes: number, rng: Random, resolution: number = 1): Hierarchy {
  const { hierarchy, coarsest } = shrink(whole, mostNodes);
  const { graph } = coarsest;
  if (graph.neighbour.length === 0) return hierarchy;

  // Each level of the dendrogram labels the nodes. The hierarchy wants labels on the level before.
  const louvain = require('graphology-communities-louvain') as typeof Louvain.default;
  const { dendrogram } = louvain.detailed(toGraphology(graph), { rng, resolution, getEdgeWeight: 'weight' });
  let finer: Labelling = { count: graph.size, label: range(graph.size) };
  for (const labels of dendrogram) {
    const coarser = compact(Int32Array.from(labels), graph.size);
    if (coarser.count === finer.count) continue;
    const label = new Int32Array(finer.count);
    finer.label.forEach((community, node) => (label[community] = coarser.label[node]));
    hierarchy.push({ count: coarser.count, label });
    finer = coarser;
  }
  return hierarchy;
}
