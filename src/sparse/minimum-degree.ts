/**
 * Minimum-degree ordering (Tinney and Walker's scheme 2) on the explicit elimination graph. Power networks fill in so
 * little that this is quicker than a quotient graph, and it yields the pattern of the factors as it goes.
 */
import type { Graph } from '../network/graph.js';
import { IntList, type Groups } from '../support/arrays.js';
import { TearflowError } from '../support/errors.js';

/** Step k eliminates vertex order[k], which then touches the vertices reach[start[k] .. start[k + 1]). */
export interface EliminationSteps {
  readonly order: Int32Array;
  readonly start: Int32Array;
  readonly reach: Int32Array;
}

/** Entries, counting each edge at both ends, whose cells would fill the kernels' memory. */
const MOST_FILL = 2 ** 26;

/** Eliminates every vertex of one stage before any of the next. */
export function minimumDegree(graph: Graph, stages: Groups): EliminationSteps {
  const remaining = new EliminationGraph(graph);
  const queue = new DegreeQueue(graph.size);
  const order = new Int32Array(graph.size);
  const start = new Int32Array(graph.size + 1);
  const reach = new IntList(2 * graph.neighbour.length);
  const { degree } = remaining;
  for (let stage = 0, step = 0; stage + 1 < stages.start.length; stage++) {
    const end = stages.start[stage + 1];
    for (let at = end - 1; at >= step; at--) queue.insert(stages.members[at], degree[stages.members[at]]);
    for (; step < end; step++) {
      remaining.eliminate((order[step] = queue.takeLeast()), reach);
      start[step + 1] = reach.length;
      for (let at = start[step]; at < reach.length; at++) queue.update(reach.values[at], degree[reach.values[at]]);
    }
  }
  return { order, start, reach: reach.toArray() };
}

/** Neighbour lists in one pool. A list may still name eliminated vertices; `degree` counts only the others. */
class EliminationGraph {
  readonly degree: Int32Array;
  private pool: Int32Array;
  private used: number;
  private fill: number = 0;
  private readonly first: Int32Array;
  private readonly length: Int32Array;
  private readonly capacity: Int32Array;
  private readonly gone: Uint8Array;
  /** seenBy[w] === u proves that u and w are neighbours, since an edge lasts as long as both its ends. */
  private readonly seenBy: Int32Array;

  constructor({ size, start, neighbour }: Graph) {
    this.pool = new Int32Array(3 * neighbour.length + 64);
    this.pool.set(neighbour);
    this.used = neighbour.length;
    this.first = start.slice(0, size);
    this.degree = new Int32Array(size);
    for (let vertex = 0; vertex < size; vertex++) this.degree[vertex] = start[vertex + 1] - start[vertex];
    this.length = this.degree.slice();
    this.capacity = this.degree.slice();
    this.gone = new Uint8Array(size);
    this.seenBy = new Int32Array(size).fill(-1);
  }

  /** Joins the neighbours of `vertex` to one another, and appends them to `reach`. */
  eliminate(vertex: number, reach: IntList): void {
    const { degree, gone, seenBy } = this;
    const from = reach.length;
    // The busiest neighbour's list is never scanned, so a hub costs nothing for each of its spokes.
    let hub = -1;
    gone[vertex] = 1;
    for (let at = this.first[vertex], end = at + this.length[vertex]; at < end; at++) {
      const other = this.pool[at];
      if (gone[other]) continue;
      reach.push(other);
      degree[other]--;
      if (hub < 0 || degree[other] > degree[hub]) hub = other;
    }
    const { values, length } = reach;
    for (let at = from; at < length; at++) {
      const near = values[at];
      if (near === hub) continue;
      this.sweep(near);
      for (let next = from; next < length; next++) {
        const far = values[next];
        if (far === near || seenBy[far] === near) continue;
        this.append(near, far);
        if (far === hub) this.append(hub, near);
      }
    }
  }

  /** Drops the eliminated vertices from a list, and marks the rest as seen. */
  private sweep(vertex: number): void {
    const { pool, gone, seenBy } = this;
    const first = this.first[vertex];
    let kept = first;
    for (let at = first, end = first + this.length[vertex]; at < end; at++) {
      const other = pool[at];
      pool[kept] = other;
      seenBy[other] = vertex;
      kept += 1 - gone[other];
    }
    this.length[vertex] = kept - first;
  }

  private append(vertex: number, other: number): void {
    if (this.length[vertex] === this.capacity[vertex]) this.relocate(vertex);
    this.pool[this.first[vertex] + this.length[vertex]++] = other;
    this.degree[vertex]++;
    if (++this.fill > MOST_FILL) {
      throw new TearflowError(
        'TOO_LARGE',
        'the factors of this network, as partitioned, would need more than the 2 GB of memory that the kernels can address',
      );
    }
  }

  private relocate(vertex: number): void {
    const capacity = 2 * this.degree[vertex] + 4;
    if (this.used + capacity > this.pool.length) {
      const larger = new Int32Array(2 * (this.used + capacity));
      larger.set(this.pool);
      this.pool = larger;
    }
    const { pool, gone, used } = this;
    let kept = used;
    for (let at = this.first[vertex], end = at + this.length[vertex]; at < end; at++) {
      if (!gone[pool[at]]) pool[kept++] = pool[at];
    }
    this.first[vertex] = used;
    this.length[vertex] = kept - used;
    this.capacity[vertex] = capacity;
    this.used += capacity;
  }
}

/** One circular list for each degree. Entries from `size` on are the lists' heads. */
class DegreeQueue {
  private readonly size: number;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private least: number = 0;

  constructor(size: number) {
    this.size = size;
    this.next = new Int32Array(2 * size + 1).fill(-1);
    this.previous = new Int32Array(2 * size + 1);
    for (let head = size; head <= 2 * size; head++) this.next[head] = this.previous[head] = head;
  }

  /** At the back: taking the oldest of equal degree spreads the eliminations, which makes less fill. */
  insert(vertex: number, degree: number): void {
    const { next, previous } = this;
    const head = this.size + degree;
    next[(previous[vertex] = previous[head])] = vertex;
    previous[(next[vertex] = head)] = vertex;
    if (degree < this.least) this.least = degree;
  }

  /** Does nothing for a vertex that is not queued. */
  update(vertex: number, degree: number): void {
    if (this.next[vertex] < 0) return;
    this.remove(vertex);
    this.insert(vertex, degree);
  }

  takeLeast(): number {
    while (this.next[this.size + this.least] >= this.size) this.least++;
    const vertex = this.next[this.size + this.least];
    this.remove(vertex);
    return vertex;
  }

  private remove(vertex: number): void {
    const { next, previous } = this;
    next[previous[vertex]] = next[vertex];
    previous[next[vertex]] = previous[vertex];
    next[vertex] = -1;
  }
}
