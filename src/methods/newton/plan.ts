/** Everything about a Newton solve that depends only on topology and partition: order, memory, and who does what. */
import { kernelModule } from '../../kernels/kernels.js';
import { allocate, viewsOf, type Arena, type Views } from '../../kernels/memory.js';
import type { Graph } from '../../network/graph.js';
import { FLAG_STRIDE } from '../../parallel/flags.js';
import type { PartitionTree } from '../../partition/tree.js';
import { mapCells } from '../../sparse/cell-map.js';
import { mapEdges } from '../../sparse/edge-map.js';
import { analyse, columnWork, type Pattern } from '../../sparse/pattern.js';
import { flagCount, HISTORY_LENGTH, ORDER_LENGTH, REPORT_LENGTH, RUN_LENGTH } from './board.js';

/** A half-open range of indices. */
export interface Span {
  readonly first: number;
  readonly end: number;
}

/** A subnetwork's interior, or a block of one, if it has no children; else a separator, or the top of a subnetwork. */
export interface Stage {
  readonly index: number;
  /** -1 for the root, which is the last stage. */
  readonly parent: number;
  readonly children: readonly number[];
  /** The node of the partition tree that it is, or is part of. */
  readonly node: number;
  /** The rank of the thread that computes it, unless it is a block and another thread is free first. */
  readonly owner: number;
  /** In the units of `columnWork`. */
  readonly work: number;
  readonly positions: Span;
  readonly edges: Span;
  readonly fill: Span;
  readonly ghostCells: Span;
  readonly ghostSlots: Span;
  readonly cellGather: Span;
  readonly slotGather: Span;
}

/** Unless noted, these hold one pair for each position. */
type Real =
  /** Eight for each cell; see kernels/assembly/layout.ts. */
  | 'cells'
  /** (angle, magnitude): now, before the last step, before the last inner step, and at the start. */
  | 'polar'
  | 'previous'
  | 'innerPrevious'
  | 'start'
  /** (e, f) */
  | 'rectangular'
  /** (angle, relative magnitude). The inner step stays zero on the separators. */
  | 'step'
  | 'innerStep'
  /** (P, Q) that flows to other buses, for each slot. */
  | 'power'
  /** conj(Y_ii) with the constant-admittance load. */
  | 'selfTerm'
  | 'scheduled'
  | 'currentLoad'
  /** conj(Y_ik) and conj(Y_ki) for each edge. */
  | 'edgeTerms'
  /** Of any length, for a study's own vectors. */
  | 'scratch'
  /** See board.ts. */
  | 'order'
  | 'reports'
  | 'run'
  | 'history';

/** `free` holds two masks for each position: -1 where the unknown is free, 0 where it is held. The rest: sparse/. */
type Whole =
  | 'free'
  | 'edges'
  | 'fill'
  | 'columnStart'
  | 'rows'
  | 'targetStart'
  | 'targets'
  | 'cellGather'
  | 'slotGather'
  | 'flags';

export type Arrays = Views<Real, Whole>;

/** What a thread needs of the plan. It can be posted to a worker. */
export interface SharedPlan {
  readonly module: WebAssembly.Module;
  readonly arena: Arena<Real, Whole>;
  readonly stages: readonly Stage[];
  readonly threads: number;
}

export interface Plan {
  readonly shared: SharedPlan;
  readonly pattern: Pattern;
  /** See `EdgeMap.entries`. */
  readonly entries: Int32Array;
}

/**
 * Without a tree, the whole network is one node. `scratch` is the length of the array of that name. Unless `blocked`
 * is false, a large subnetwork becomes several stages; see sparse/blocking.ts.
 */
export function makePlan(
  graph: Graph,
  tree?: PartitionTree,
  threads: number = 1,
  scratch: number = 0,
  blocked: boolean = true,
): Plan {
  const nodeParents = tree?.parent ?? Int32Array.of(-1);
  const below = childrenOf(nodeParents);
  const pattern = analyse(graph, tree?.node, nodeParents.length, (node) => blocked && below[node].length === 0);
  const { origin } = pattern;
  const topOf = new Int32Array(nodeParents.length);
  origin.forEach((node, stage) => (topOf[node] = stage));
  const parents = origin.map((node, stage) => (stage < topOf[node] ? topOf[node] : (topOf[nodeParents[node]] ?? -1)));
  const { cellCount, targetStart, targets, ghosts } = mapCells(pattern);
  const { edges, entries, fill, slotCount, slotGhosts } = mapEdges(graph, pattern);
  const tables = {
    edges: edges.items,
    fill: fill.items,
    columnStart: pattern.start,
    rows: pattern.rows,
    targetStart,
    targets,
    cellGather: ghosts.gather.items,
    slotGather: slotGhosts.gather.items,
  };
  const names = Object.keys(tables) as (keyof typeof tables)[];
  const pairs = 2 * graph.size;
  const arena = allocate<Real, Whole>({
    reals: {
      cells: 8 * cellCount,
      polar: pairs,
      previous: pairs,
      innerPrevious: pairs,
      start: pairs,
      rectangular: pairs,
      step: pairs,
      innerStep: pairs,
      power: 2 * slotCount,
      selfTerm: pairs,
      scheduled: pairs,
      currentLoad: pairs,
      edgeTerms: 2 * entries.length,
      scratch,
      order: ORDER_LENGTH,
      reports: REPORT_LENGTH * parents.length,
      run: RUN_LENGTH,
      history: HISTORY_LENGTH,
    },
    wholes: {
      ...(Object.fromEntries(names.map((name) => [name, tables[name].length])) as Record<keyof typeof tables, number>),
      free: pairs,
      flags: FLAG_STRIDE * flagCount(parents.length),
    },
  });
  const arrays = viewsOf(arena);
  for (const name of names) arrays[name].set(tables[name]);

  const children = childrenOf(parents);
  const work = stageWork(pattern);
  const nodeWork = new Float64Array(below.length);
  origin.forEach((node, stage) => (nodeWork[node] += work[stage]));
  const owners = assignOwners(below, nodeWork, threads);
  const stages = children.map((_, index): Stage => {
    const span = (start: Int32Array): Span => ({ first: start[index], end: start[index + 1] });
    return {
      index,
      parent: parents[index],
      children: children[index],
      node: origin[index],
      owner: owners[origin[index]],
      work: work[index],
      positions: span(pattern.stageStart),
      edges: span(edges.start),
      fill: span(fill.start),
      ghostCells: span(ghosts.start),
      ghostSlots: span(slotGhosts.start),
      cellGather: span(ghosts.gather.start),
      slotGather: span(slotGhosts.gather.start),
    };
  });
  return { shared: { module: kernelModule(), arena, stages, threads }, pattern, entries };
}

export function childrenOf(parents: Int32Array): number[][] {
  const children = Array.from(parents, (): number[] => []);
  parents.forEach((parent, index) => children[parent]?.push(index));
  return children;
}

function stageWork({ start, stageStart }: Pattern): Float64Array {
  const work = new Float64Array(stageStart.length - 1);
  for (let stage = 0, k = 0; stage < work.length; stage++) {
    for (; k < stageStart[stage + 1]; k++) work[stage] += columnWork(start[k + 1] - start[k]);
  }
  return work;
}

/**
 * Threads take runs of neighbouring subnetworks, of about equal work, and one each where there are enough threads.
 * A separator goes to the thread of its first subnetwork, so rank 0 has the root.
 */
export function assignOwners(
  children: readonly (readonly number[])[],
  work: Float64Array,
  threads: number,
): Int32Array {
  const leaves = children.flatMap((below, index) => (below.length === 0 ? [index] : []));
  const share = leaves.reduce((total, leaf) => total + work[leaf], 0) / threads;
  const owners = new Int32Array(children.length);
  let rank = 0;
  let done = 0;
  leaves.forEach((leaf, k) => {
    const full = done + work[leaf] / 2 > (rank + 1) * share || leaves.length - k < threads - rank;
    if (k > 0 && rank + 1 < threads && full) rank++;
    owners[leaf] = rank;
    done += work[leaf];
  });
  children.forEach((below, index) => (owners[index] = owners[below[0] ?? index]));
  return owners;
}
