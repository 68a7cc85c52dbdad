/** Multilevel recursive bisection (Karypis and Kumar, 1998): join neighbours, cut the smallest graph, refine back. */
import { shrink, type WorkGraph } from './coarsen.js';
import { divide, type Tools } from './divide.js';

const CLUSTERS_PER_PART = 50;

export async function bisectionParts(whole: WorkGraph, parts: number, tools: Tools): Promise<Int32Array> {
  const { hierarchy } = await shrink(whole, CLUSTERS_PER_PART * parts, tools.pace);
  return divide(whole, hierarchy, parts, tools);
}
