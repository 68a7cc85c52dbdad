/** From the options to a part for each bus, numbered as `buildTree` wants them. */
import type { Labelling } from '../network/graph.js';
import type { Model } from '../network/model.js';
import { range } from '../support/arrays.js';
import { TearflowError } from '../support/errors.js';
import { below, DEFAULT_SEED, seededRandom, type Random } from '../support/random.js';
import { counted } from '../support/text.js';
import { areaParts } from './areas.js';
import { fitAssignment } from './assignment.js';
import { bisectionParts } from './bisection.js';
import { toBusGraph } from './bus-graph.js';
import { louvainCommunities, louvainParts } from './louvain.js';
import type { Assignment, PartsByBus, TearingOptions } from './options.js';
import { regroup } from './regroup.js';
import { weightedGraph } from './weights.js';
import { busWork } from './work.js';

type Request = TearingOptions & { readonly seed?: number };

/**
 * Without `options.parts`, areas, ready-made partitions, a caller's strategy and Louvain at a given resolution have as
 * many parts as they come with. The others have `usualParts`; without that too, Louvain's communities stand as found.
 */
export async function assignParts(model: Model, options: Request, usualParts?: number): Promise<Labelling> {
  const { graph } = model.topology;
  const { strategy = 'louvain', partition, resolution, seed = DEFAULT_SEED } = options;
  refuseConflicts(options, graph.size);
  if (partition) return adopt(model, partition, options.parts);

  const whole = { graph: weightedGraph(model, options.weights), work: busWork(graph) };
  if (typeof strategy === 'function') {
    const found = await strategy(toBusGraph(model, whole), { parts: options.parts, seed });
    return adopt(model, asAssignment(found), options.parts);
  }
  const random = seededRandom(seed);
  if (strategy === 'area') return regroup(graph, areaParts(whole, model.network.buses.area, options.parts, random));
  const asked = options.parts ?? (resolution === undefined ? usualParts : undefined);
  if (strategy === 'louvain' && asked === undefined)
    return regroup(graph, louvainCommunities(whole, random, resolution));
  const count = asked ?? Math.min(2, graph.size);
  if (strategy === 'random') return { count, label: randomParts(graph.size, count, random) };
  if (strategy === 'bisection') return { count, label: bisectionParts(whole, count, random) };
  return { count, label: louvainParts(whole, count, random, resolution) };
}

function refuse(message: string, file?: string): never {
  throw new TearflowError('INVALID_OPTION', message, { file });
}

function refuseConflicts({ parts = 1, strategy, resolution, partition }: Request, buses: number): void {
  if (parts > buses) refuse(`${parts} parts cannot be made of ${counted(buses, 'bus', 'buses')}`);
  if (partition && (strategy ?? resolution) !== undefined) {
    refuse('a ready-made partition cannot be combined with a strategy or a resolution');
  }
  if (resolution !== undefined && (strategy ?? 'louvain') !== 'louvain') refuse('only louvain has a resolution');
}

function adopt(model: Model, assignment: Assignment, asked: number | undefined): Labelling {
  const parts = fitAssignment(model, assignment);
  if (asked !== undefined && asked !== parts.count) {
    refuse(`the partition has ${counted(parts.count, 'part')}, not the ${asked} asked for`, assignment.file);
  }
  return regroup(model.topology.graph, parts);
}

function asAssignment(found: PartsByBus): Assignment {
  if (typeof found !== 'object' || found === null || Array.isArray(found) || ArrayBuffer.isView(found)) {
    refuse('a strategy must return an object or a Map that gives the part of each bus number');
  }
  const entries: [string | number, string | number][] = found instanceof Map ? [...found] : Object.entries(found);
  return { buses: entries.map(([id, part]) => ({ id: Number(id), part })) };
}

/** The control: equal numbers of buses, dealt without regard to the branches. */
function randomParts(size: number, parts: number, random: Random): Int32Array {
  const part = range(size).map((bus) => bus % parts);
  for (let bus = size - 1; bus > 0; bus--) {
    const other = below(random, bus + 1);
    [part[bus], part[other]] = [part[other], part[bus]];
  }
  return part;
}
