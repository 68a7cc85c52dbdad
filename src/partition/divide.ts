/** Groups a hierarchy of clusters into parts of equal work, by halving it again and again. */
import type { Labelling } from '../network/graph.js';
import { range, sum } from '../support/arrays.js';
import type { Pace } from '../support/pace.js';
import { below, type Random } from '../support/random.js';
import { compact, contract, pick, select, type Hierarchy, type WorkGraph } from './coarsen.js';
import { Cut, type Balance } from './refine.js';
import { middlePart } from './tree.js';

/** What every partitioner draws on. */
export interface Tools {
  readonly random: Random;
  readonly pace: Pace;
}

/** The share of the work by which the halves of the finest level may miss their targets. */
const SLACK = 0.004;
/** A level with fewer clusters than this is too coarse to halve evenly. */
const FEWEST_CLUSTERS = 24;
const TRIES = 8;

/** The part of each vertex. No part is empty, given at least as many vertices as parts. */
export async function divide(
  whole: WorkGraph,
  hierarchy: Hierarchy,
  parts: number,
  { random, pace }: Tools,
): Promise<Int32Array> {
  const part = new Int32Array(whole.graph.size);
  const split = async (
    piece: WorkGraph,
    levels: Hierarchy,
    vertices: Int32Array,
    first: number,
    end: number,
  ): Promise<void> => {
    if (pace.due) await pace.rest();
    const middle = middlePart(first, end);
    const side = halve(piece, levels, (middle - first) / (end - first), random);
    fillShortSide(side, 0, middle - first);
    fillShortSide(side, 1, end - middle);
    for (const [which, from, to] of [[0, first, middle] as const, [1, middle, end] as const]) {
      const kept = pick(side.length, (vertex) => side[vertex] === which);
      const inside = select(vertices, kept);
      if (to - from > 1) await split(contract(piece, kept), restrict(levels, kept), inside, from, to);
      else for (let k = 0; k < inside.length; k++) part[inside[k]] = from;
    }
  };
  if (parts > 1) await split(whole, hierarchy, range(part.length), 0, parts);
  return part;
}

/** Cuts the coarsest usable level several ways, and refines the best cut on each finer level. */
export function halve(finest: WorkGraph, hierarchy: Hierarchy, share: number, random: Random): Uint8Array {
  const levels = [finest];
  for (const labelling of hierarchy) {
    if (labelling.count < FEWEST_CLUSTERS) break;
    levels.push(contract(levels[levels.length - 1], labelling));
  }
  const total = sum(finest.work);
  const balanceAt = (depth: number): Balance => ({
    work: share * total,
    slack: total * (depth === 0 ? SLACK : Math.max(SLACK, 1 / levels[depth].graph.size)),
  });
  const descend = (cut: Cut, from: number, to: number): Cut => {
    for (let depth = from - 1; depth >= to; depth--) {
      const { label } = hierarchy[depth];
      const side = new Uint8Array(label.length);
      for (let k = 0; k < side.length; k++) side[k] = cut.side[label[k]];
      cut = new Cut(levels[depth], side, balanceAt(depth)).refine();
    }
    return cut;
  };

  const top = levels.length - 1;
  const judged = Math.max(0, top - 1);
  const grow = (): Cut => {
    const side = new Uint8Array(levels[top].graph.size).fill(1);
    side[below(random, side.length)] = 0;
    return descend(new Cut(levels[top], side, balanceAt(top)).refine(), top, judged);
  };
  const best = Array.from({ length: TRIES }, grow).reduce((a, b) => (b.beats(a) ? b : a));
  return descend(best, judged, 0).side;
}

/** Moves vertices to a side until it has one for each of its parts. */
export function fillShortSide(side: Uint8Array, which: number, needed: number): void {
  let count = which === 1 ? sum(side) : side.length - sum(side);
  for (let k = 0; count < needed && k < side.length; k++) {
    if (side[k] !== which) count++;
    side[k] = which;
  }
}

/** The hierarchy over the vertices that are kept. */
function restrict(hierarchy: Hierarchy, kept: Labelling): Hierarchy {
  let originals = select(range(kept.label.length), kept);
  return hierarchy.map(({ count, label }) => {
    const clusters = originals.map((vertex) => label[vertex]);
    const level = compact(clusters, count);
    originals = select(clusters, level);
    return level;
  });
}
