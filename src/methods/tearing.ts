/** How the options of a decomposed method become a number of threads and a partition tree. */
import { availableParallelism } from 'node:os';
import type { Model } from '../network/model.js';
import { buildTree, type PartitionTree } from '../partition/tree.js';
import { checkInteger, type Checks } from '../support/check-option.js';
import { TearflowError, throwIfAborted } from '../support/errors.js';
import { DEFAULT_SEED } from '../support/random.js';
import { counted } from '../support/text.js';
import type { SolverOptions } from './options.js';

export interface TearingOptions {
  /** Subnetworks. By default, one for each worker, and at least two. */
  readonly parts?: number;
}

export const TEARING_CHECKS: Checks<TearingOptions> = {
  parts: (name, value) => checkInteger(name, value, 1),
};

/** With fewer buses than this, a thread spends longer meeting the others than it saves. */
const BUSES_PER_WORKER = 2000;

export function chooseWorkers(buses: number, { workers, parts }: SolverOptions): number {
  const useful = Math.floor(buses / BUSES_PER_WORKER);
  return workers ?? Math.max(1, Math.min(useful, availableParallelism(), parts ?? Infinity));
}

export async function tear({ topology }: Model, options: SolverOptions, workers: number): Promise<PartitionTree> {
  const { graph } = topology;
  const parts = options.parts ?? Math.min(Math.max(2, workers), graph.size);
  if (parts > graph.size) {
    throw new TearflowError(
      'INVALID_OPTION',
      `${parts} parts cannot be made of ${counted(graph.size, 'bus', 'buses')}`,
    );
  }
  options.onProgress?.({ phase: 'partition' });
  const { louvainParts } = await import('../partition/louvain.js');
  const tree = buildTree(graph, louvainParts(graph, parts, options.seed ?? DEFAULT_SEED), parts);
  throwIfAborted(options.signal);
  options.onProgress?.({ phase: 'plan' });
  return tree;
}
