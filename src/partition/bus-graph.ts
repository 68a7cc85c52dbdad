/** Graphs as graphology holds them. */
import { createRequire } from 'node:module';
import type { UndirectedGraph } from 'graphology';
import type { Graph } from '../network/graph.js';
import type { Model } from '../network/model.js';
import type { WorkGraph } from './coarsen.js';
import type { BusGraph } from './options.js';

// The package is CommonJS at heart, and loads several times faster this way than through `import`.
const require = createRequire(import.meta.url);

export function toGraphology(
  { size, start, neighbour, weight }: Graph,
  keyOf: (vertex: number) => number = (vertex) => vertex,
): UndirectedGraph {
  const graphology = require('graphology') as { UndirectedGraph: typeof UndirectedGraph };
  const graph = new graphology.UndirectedGraph();
  for (let node = 0; node < size; node++) graph.addNode(keyOf(node));
  for (let node = 0; node < size; node++) {
    for (let at = start[node]; at < start[node + 1]; at++) {
      if (neighbour[at] > node) graph.addEdgeWithKey(at, keyOf(node), keyOf(neighbour[at]), { weight: weight[at] });
    }
  }
  return graph;
}

export function toBusGraph({ network: { buses } }: Model, { graph, work }: WorkGraph): BusGraph {
  const busGraph = toGraphology(graph, (vertex) => buses.id[vertex]) as BusGraph;
  buses.id.forEach((id, vertex) => busGraph.mergeNodeAttributes(id, { work: work[vertex], area: buses.area[vertex] }));
  return busGraph;
}
