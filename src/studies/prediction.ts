/**
 * Predicts nested Newton's time on cores that may not be there. The tree that so many workers would get is solved on
 * one thread, which times each node undisturbed, and those times are replayed in the order that the threads would keep.
 */
import type { NewtonEngine } from '../methods/newton/engine.js';
import { assignOwners, childrenOf } from '../methods/newton/plan.js';
import type { SolverOptions } from '../methods/options.js';
import { preparedBy } from '../methods/solver.js';
import type { Network } from '../network/network.js';
import { hasOwnPartCount } from '../partition/options.js';
import { median, sum } from '../support/arrays.js';
import { typicalClocks } from './time-split.js';
import { interleave, TimedSolver } from './timing.js';

export interface Prediction {
  readonly parts: number;
  /** The longest chain of node times that must follow one another. */
  readonly criticalPathMs: number;
  /** That, and the work outside the tree, which no thread shares. */
  readonly predictedMs: number;
  /** Against the serial `newton`, timed in turns with the tree. */
  readonly predictedSpeedup: number;
}

/** Undefined if the network has too few buses for so many workers, or the solve fails on that tree. */
export async function predict(
  network: Network,
  options: SolverOptions,
  workers: number,
  serial: TimedSolver,
  repeats: number,
): Promise<Prediction | undefined> {
  const {
    network: { buses },
    merged,
  } = preparedBy(serial.solver).model;
  if (workers > buses.count - (merged?.tree.length ?? 0)) return undefined;
  const parts = options.parts ?? (hasOwnPartCount(options) ? undefined : workers);
  const timed = await TimedSolver.open(network, { ...options, parts, workers: 1 });
  try {
    if (timed.first.status !== 'solved') return undefined;
    await interleave([serial, timed], repeats, options.signal);
  } finally {
    await timed.solver.close();
  }
  const { tree, workspace } = timed.engine as NewtonEngine;
  const { parent } = tree!;
  const work = new Float64Array(parent.length);
  for (const stage of workspace.plan.shared.stages) work[stage.node] += stage.work;
  const criticalPathMs = replay(parent, assignOwners(childrenOf(parent), work, workers), typicalClocks(timed.clocks));
  const predictedMs = criticalPathMs + median(timed.repeatsMs.map((ms, k) => ms - sum(timed.clocks[k])));
  const predictedSpeedup = median(serial.repeatsMs.slice(-repeats)) / predictedMs;
  return { parts: tree!.parts, criticalPathMs, predictedMs, predictedSpeedup };
}

/**
 * When the root ends, if each thread goes down through its separators, takes its subnetworks, and comes up again, as in
 * newton/sweeper.ts. `clocks` has each node's time going down and then up.
 */
export function replay(parent: Int32Array, owner: Int32Array, clocks: Float64Array): number {
  const children = childrenOf(parent);
  const nodes = [...parent.keys()];
  const separators = nodes.filter((node) => children[node].length > 0);
  const threadFree = new Map<number, number>();
  const ended = new Float64Array(parent.length);
  const run = (node: number, ms: number, after: readonly number[]): void => {
    const began = Math.max(threadFree.get(owner[node]) ?? 0, ...after.map((other) => ended[other] ?? 0));
    threadFree.set(owner[node], (ended[node] = began + ms));
  };
  for (const node of separators.toReversed()) run(node, clocks[2 * node], [parent[node]]);
  for (const node of nodes)
    if (children[node].length === 0) run(node, clocks[2 * node] + clocks[2 * node + 1], [parent[node]]);
  for (const node of separators) run(node, clocks[2 * node + 1], children[node]);
  return ended[parent.length - 1];
}
