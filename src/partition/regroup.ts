/** Renumbers parts so that near numbers are near in the network, which keeps the tree's upper separators small. */
import type { Graph, Labelling } from '../network/graph.js';
import { invert, range } from '../support/arrays.js';
import { DEFAULT_SEED, seededRandom } from '../support/random.js';
import { contract, pick, select, shrink, type WorkGraph } from './coarsen.js';
import { fillShortSide, halve } from './divide.js';
import { Cut } from './refine.js';
import { middlePart } from './tree.js';

/** The given order stands unless another cuts less than this share of its branches, so a saved tree comes back. */
const WORTH_CHANGING = 0.7;
const MOST_CLUSTERS = 100;

export function regroup(graph: Graph, parts: Labelling): Labelling {
  const { count } = parts;
  if (count <= 2) return parts;
  const random = seededRandom(DEFAULT_SEED);
  const order = new Int32Array(count);

  // The tree halves the number of parts, whatever their work, so each counts as one.
  const arrange = (piece: WorkGraph, members: Int32Array, first: number): void => {
    const { length } = members;
    if (length <= 2) return order.set(members, first);
    const left = middlePart(0, length);
    const found = halve(piece, shrink(piece, MOST_CLUSTERS).hierarchy, left / length, random);
    fillShortSide(found, 0, left);
    fillShortSide(found, 1, length - left);
    const given = new Uint8Array(length).fill(1, left);
    const cutOf = (side: Uint8Array): number => new Cut(piece, side, { work: left, slack: 0 }).weight;
    const side = cutOf(found) < WORTH_CHANGING * cutOf(given) ? found : given;
    for (const which of [0, 1]) {
      const kept = pick(length, (part) => side[part] === which);
      arrange(contract(piece, kept), select(members, kept), first + which * left);
    }
  };
  const joined = contract({ graph, work: new Float64Array(graph.size) }, parts);
  arrange({ graph: joined.graph, work: joined.work.fill(1) }, range(count), 0);
  const place = invert(order);
  return { count, label: parts.label.map((part) => place[part]) };
}
