/** The fewest vertices that touch every edge of a cut: a maximum matching, then König's construction. */
import { groupBy } from '../support/arrays.js';

/** Edge k joins from[k], on one side, to to[k], on the other. */
export function coverCut(from: Int32Array, to: Int32Array): number[] {
  const left = renumber(from);
  const right = renumber(to);
  const { start, members } = groupBy(left.index, left.vertices.length);
  const mateOfLeft = new Int32Array(left.vertices.length).fill(-1);
  const mateOfRight = new Int32Array(right.vertices.length).fill(-1);
  const reachedFrom = new Int32Array(right.vertices.length).fill(-1);

  // A search that finds no augmenting path keeps its marks. No later path can pass through them, and together they
  // are König's set: what alternating paths reach from the unmatched left vertices.
  for (let seed = 0; seed < mateOfLeft.length; seed++) {
    const queue = [seed];
    const marked: number[] = [];
    let unmatched = -1;
    for (let head = 0; head < queue.length && unmatched < 0; head++) {
      for (let at = start[queue[head]]; at < start[queue[head] + 1] && unmatched < 0; at++) {
        const other = right.index[members[at]];
        if (reachedFrom[other] >= 0) continue;
        reachedFrom[other] = queue[head];
        marked.push(other);
        if (mateOfRight[other] < 0) unmatched = other;
        else queue.push(mateOfRight[other]);
      }
    }
    if (unmatched < 0) continue;
    for (let other = unmatched; other >= 0;) {
      const vertex = (mateOfRight[other] = reachedFrom[other]);
      [mateOfLeft[vertex], other] = [other, mateOfLeft[vertex]];
    }
    for (const other of marked) reachedFrom[other] = -1;
  }
  return [
    ...left.vertices.filter((_, k) => mateOfLeft[k] >= 0 && reachedFrom[mateOfLeft[k]] < 0),
    ...right.vertices.filter((_, k) => reachedFrom[k] >= 0),
  ];
}

function renumber(ends: Int32Array): { vertices: number[]; index: Int32Array } {
  const indexOf = new Map<number, number>();
  for (const vertex of ends) if (!indexOf.has(vertex)) indexOf.set(vertex, indexOf.size);
  return { vertices: [...indexOf.keys()], index: ends.map((vertex) => indexOf.get(vertex) ?? 0) };
}
