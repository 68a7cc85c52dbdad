import type { Graph } from '../../network/graph.js';

/**
 * Tarjan's bridges, by depth-first search. For each vertex, its parent in the search if the edge between them is the
 * only way from one to the other, and otherwise -1.
 */
export function findBridges({ size, start, neighbour }: Graph): Int32Array {
  const parent = new Int32Array(size).fill(-1);
  const across = new Int32Array(size).fill(-1);
  const found = new Int32Array(size);
  const lowest = new Int32Array(size);
  const next = start.slice(0, size);
  let clock = 0;
  for (let root = 0; root < size; root++) {
    if (found[root]) continue;
    found[root] = lowest[root] = ++clock;
    for (let vertex = root; vertex >= 0;) {
      if (next[vertex] < start[vertex + 1]) {
        const other = neighbour[next[vertex]++];
        if (!found[other]) {
          parent[other] = vertex;
          found[other] = lowest[other] = ++clock;
          vertex = other;
        } else if (other !== parent[vertex]) {
          lowest[vertex] = Math.min(lowest[vertex], found[other]);
        }
        continue;
      }
      const above = parent[vertex];
      if (above >= 0) lowest[above] = Math.min(lowest[above], lowest[vertex]);
      if (lowest[vertex] === found[vertex]) across[vertex] = above;
      vertex = above;
    }
  }
  return across;
}
