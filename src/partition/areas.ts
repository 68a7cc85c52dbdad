/** Parts from the case's own areas. */
import type { Labelling } from '../network/graph.js';
import { largest, range } from '../support/arrays.js';
import { numberLabels } from './assignment.js';
import { bisectionParts } from './bisection.js';
import { contract, pick, type WorkGraph } from './coarsen.js';
import { divide, type Tools } from './divide.js';

/** For fewer parts than areas, whole areas are joined. For more, the areas with most work are bisected. */
export async function areaParts(
  whole: WorkGraph,
  area: readonly number[],
  parts: number | undefined,
  tools: Tools,
): Promise<Labelling> {
  const areas = numberLabels(area);
  if (parts === undefined || parts === areas.count) return areas;
  const joined = contract(whole, areas);
  if (parts < areas.count) {
    const group = await divide(joined, [], parts, tools);
    return { count: parts, label: areas.label.map((index) => group[index]) };
  }

  const sizes = new Int32Array(areas.count);
  for (const index of areas.label) sizes[index]++;
  const pieces = new Int32Array(areas.count).fill(1);
  for (let made = areas.count; made < parts; made++) {
    const workEach = joined.work.map((work, index) => (pieces[index] < sizes[index] ? work / pieces[index] : 0));
    pieces[largest(workEach, 1)[0]]++;
  }
  const label = new Int32Array(area.length);
  let first = 0;
  for (const index of range(areas.count)) {
    const inside = pick(area.length, (bus) => areas.label[bus] === index);
    const piece = await bisectionParts(contract(whole, inside), pieces[index], tools);
    inside.label.forEach((at, bus) => at >= 0 && (label[bus] = first + piece[at]));
    first += pieces[index];
  }
  return { count: parts, label };
}
