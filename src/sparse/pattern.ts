/** The order of elimination and the pattern of the factors L and U, which mirror each other. */
import type { Graph } from '../network/graph.js';
import { groupBy, invert } from '../support/arrays.js';
import { splitStages, subtreeSizes } from './blocking.js';
import { minimumDegree, type EliminationSteps } from './minimum-degree.js';

export interface Pattern {
  readonly size: number;
  /** The vertex at each position, and the position of each vertex. */
  readonly order: Int32Array;
  readonly position: Int32Array;
  /** Below its pivot, column k has the positions rows[start[k] .. start[k + 1]), falling. The last is its parent. */
  readonly start: Int32Array;
  readonly rows: Int32Array;
  /** Stage s holds the positions stageStart[s] .. stageStart[s + 1]. */
  readonly stageStart: Int32Array;
  /** For each stage, the one asked for that it is part of; see blocking.ts. */
  readonly origin: Int32Array;
}

/** Columns are regrouped by length within windows this wide, whose cells fit in the processor's nearest caches. */
const WINDOW = 256;

/** `stageOf` constrains the order: lower stages come first. Without it, there is one stage. */
export function analyse(
  graph: Graph,
  stageOf: Int32Array = new Int32Array(graph.size),
  stageCount: number = 1,
  maySplit: (stage: number) => boolean = () => false,
): Pattern {
  const stages = groupBy(stageOf, stageCount);
  const steps = minimumDegree(graph, stages);
  const parent = eliminationTree(steps, stages.start);
  const { blockOf, origin } = splitStages(parent, stages.start, maySplit);
  let stageStart = stages.start;
  if (origin.length > stageCount) {
    stageStart = groupBy(blockOf, origin.length).start;
    for (let step = 0; step < graph.size; step++) {
      if (parent[step] >= 0 && blockOf[parent[step]] !== blockOf[step]) parent[step] = -1;
    }
  }
  const sequence = postorder(parent, blockOf, stageStart);
  groupLikeColumns(sequence, parent, steps.start, stageStart);
  return { ...renumber(steps, sequence), stageStart, origin };
}

/** By step. A step whose parent lies in a later stage counts as a root, and has -1. */
function eliminationTree({ order, start, reach }: EliminationSteps, stageStart: Int32Array): Int32Array {
  const stepOf = invert(order);
  const parent = new Int32Array(order.length);
  for (let stage = 0, step = 0; step < order.length; stage++) {
    for (const end = stageStart[stage + 1]; step < end; step++) {
      let first = end;
      for (let at = start[step]; at < start[step + 1]; at++) first = Math.min(first, stepOf[reach[at]]);
      parent[step] = first < end ? first : -1;
    }
  }
  return parent;
}

/** The steps, rearranged so that each subtree is contiguous. The fill is the same, and the cells used are near. */
function postorder(parent: Int32Array, stageOf: Int32Array, stageStart: Int32Array): Int32Array {
  const sizes = subtreeSizes(parent);
  const sequence = new Int32Array(parent.length);
  const freeEnd = new Int32Array(parent.length);
  const rootEnd = stageStart.slice(1);
  for (let step = parent.length - 1; step >= 0; step--) {
    const end = parent[step] < 0 ? rootEnd[stageOf[step]] : freeEnd[parent[step]];
    if (parent[step] < 0) rootEnd[stageOf[step]] -= sizes[step];
    else freeEnd[parent[step]] -= sizes[step];
    sequence[(freeEnd[step] = end - 1)] = step;
  }
  return sequence;
}

/**
 * Sorts each window by height in the tree, then by length. Neighbouring columns are then independent and alike, so
 * the processor overlaps their divisions and predicts their loops.
 */
function groupLikeColumns(sequence: Int32Array, parent: Int32Array, start: Int32Array, stageStart: Int32Array): void {
  const height = new Int32Array(sequence.length);
  const keys = new Int32Array(WINDOW);
  for (let stage = 0; stage + 1 < stageStart.length; stage++) {
    for (let first = stageStart[stage]; first < stageStart[stage + 1]; first += WINDOW) {
      const window = sequence.slice(first, Math.min(first + WINDOW, stageStart[stage + 1]));
      for (let k = 0; k < window.length; k++) height[window[k]] = 0;
      for (let k = 0; k < window.length; k++) {
        const step = window[k];
        if (parent[step] >= 0) height[parent[step]] = Math.max(height[parent[step]], height[step] + 1);
        keys[k] = (height[step] * 64 + Math.min(start[step + 1] - start[step], 63)) * WINDOW + k;
      }
      keys.subarray(0, window.length).sort();
      for (let k = 0; k < window.length; k++) sequence[first + k] = window[keys[k] % WINDOW];
    }
  }
}

function renumber(steps: EliminationSteps, sequence: Int32Array): Omit<Pattern, 'stageStart' | 'origin'> {
  const size = sequence.length;
  const order = new Int32Array(size);
  for (let k = 0; k < size; k++) order[k] = steps.order[sequence[k]];
  const position = invert(order);
  const start = new Int32Array(size + 1);
  const rows = new Int32Array(steps.reach.length);
  for (let k = 0, end = 0; k < size; k++) {
    for (let at = steps.start[sequence[k]]; at < steps.start[sequence[k] + 1]; at++) {
      const row = position[steps.reach[at]];
      let slot = end++;
      for (; slot > start[k] && rows[slot - 1] < row; slot--) rows[slot] = rows[slot - 1];
      rows[slot] = row;
    }
    start[k + 1] = end;
  }
  return { size, order, position, start, rows };
}

/** The time that one Newton iteration spends on a column with `length` entries, in units of one block update. */
export function columnWork(length: number): number {
  return 11 + 1.5 * length + (length * (length + 1)) / 2;
}
