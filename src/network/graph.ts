/** Undirected graphs in compressed rows, and the graph of a network. */
import { connects, type Network } from './network.js';

/** The neighbours of v are neighbour[start[v] .. start[v + 1]), each once. No vertex is its own neighbour. */
export interface Graph {
  readonly size: number;
  readonly start: Int32Array;
  readonly neighbour: Int32Array;
  /** One for each entry of `neighbour`. */
  readonly weight: Float64Array;
}

/** Edges with equal ends, or a negative end, are left out. Parallel edges become one, with their weights added. */
export function graphFromEdges(size: number, from: Int32Array, to: Int32Array, weights?: Float64Array): Graph {
  const counts = (edge: number): boolean => from[edge] !== to[edge] && from[edge] >= 0 && to[edge] >= 0;
  const start = new Int32Array(size + 1);
  for (let edge = 0; edge < from.length; edge++) {
    if (!counts(edge)) continue;
    start[from[edge] + 1]++;
    start[to[edge] + 1]++;
  }
  for (let vertex = 0; vertex < size; vertex++) start[vertex + 1] += start[vertex];

  const next = start.slice(0, size);
  const neighbour = new Int32Array(start[size]);
  const weight = new Float64Array(start[size]);
  for (let edge = 0; edge < from.length; edge++) {
    if (!counts(edge)) continue;
    const out = next[from[edge]]++;
    const back = next[to[edge]]++;
    neighbour[out] = to[edge];
    neighbour[back] = from[edge];
    weight[out] = weight[back] = weights ? weights[edge] : 1;
  }
  return mergeParallelEdges({ size, start, neighbour, weight });
}

function mergeParallelEdges({ size, start, neighbour, weight }: Graph): Graph {
  const keptAt = new Int32Array(size).fill(-1);
  let kept = 0;
  for (let vertex = 0, at = 0; vertex < size; vertex++) {
    const first = kept;
    for (; at < start[vertex + 1]; at++) {
      const other = neighbour[at];
      if (keptAt[other] >= first) {
        weight[keptAt[other]] += weight[at];
      } else {
        keptAt[other] = kept;
        neighbour[kept] = other;
        weight[kept++] = weight[at];
      }
    }
    start[vertex + 1] = kept;
  }
  return { size, start, neighbour: neighbour.subarray(0, kept), weight: weight.subarray(0, kept) };
}

/** Buses joined by the branches that carry power. An edge weighs 1 for each branch, unless `weights` says otherwise. */
export function networkGraph({ buses, branches }: Network, weights?: Float64Array): Graph {
  const from = branches.from.map((bus, row) => (connects(buses, branches, row) ? bus : -1));
  return graphFromEdges(buses.count, from, branches.to, weights);
}

/** A label from 0 to count - 1 for each vertex. */
export interface Labelling {
  readonly count: number;
  readonly label: Int32Array;
}

/** Components are numbered by their first vertex. */
export function connectedComponents({ size, start, neighbour }: Graph): Labelling {
  const label = new Int32Array(size).fill(-1);
  const stack = new Int32Array(size);
  let count = 0;
  for (let seed = 0; seed < size; seed++) {
    if (label[seed] >= 0) continue;
    label[(stack[0] = seed)] = count;
    for (let depth = 1; depth > 0;) {
      const vertex = stack[--depth];
      for (let at = start[vertex]; at < start[vertex + 1]; at++) {
        if (label[neighbour[at]] < 0) label[(stack[depth++] = neighbour[at])] = count;
      }
    }
    count++;
  }
  return { count, label };
}

/** For the entry (u, v), the entry (v, u). */
export function mirrorEntries({ size, start, neighbour }: Graph): Int32Array {
  const next = start.slice(0, size);
  const source = new Int32Array(neighbour.length);
  const incoming = new Int32Array(neighbour.length);
  for (let u = 0; u < size; u++) {
    for (let at = start[u]; at < start[u + 1]; at++) {
      const slot = next[neighbour[at]]++;
      source[slot] = u;
      incoming[slot] = at;
    }
  }
  const mirror = new Int32Array(neighbour.length);
  const entryFrom = next;
  for (let v = 0; v < size; v++) {
    for (let at = start[v]; at < start[v + 1]; at++) entryFrom[source[at]] = incoming[at];
    for (let at = start[v]; at < start[v + 1]; at++) mirror[at] = entryFrom[neighbour[at]];
  }
  return mirror;
}
