import type { Graph } from '../network/graph.js';
import { minimumDegree } from '../sparse/minimum-degree.js';
import { columnWork } from '../sparse/pattern.js';
import { range } from '../support/arrays.js';

/** What each bus costs a Newton iteration, judged from its column in the factors of the untorn network. */
export function busWork(graph: Graph): Float64Array {
  const { order, start } = minimumDegree(graph, { start: Int32Array.of(0, graph.size), members: range(graph.size) });
  const work = new Float64Array(graph.size);
  for (let step = 0; step < graph.size; step++) work[order[step]] = columnWork(start[step + 1] - start[step]);
  return work;
}
