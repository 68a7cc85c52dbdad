/** Where the time of a decomposed solve goes, from the clocks that its engine keeps. */
import type { Engine } from '../methods/method.js';
import { Report, REPORT_LENGTH } from '../methods/newton/board.js';
import { NewtonEngine } from '../methods/newton/engine.js';
import { median, sum } from '../support/arrays.js';

/** The three add up to the time of a solve. */
export interface TimeSplit {
  /** Work that the threads do side by side, as the mean over the threads. */
  readonly workerMs: number;
  /** Work that the coordinator does alone. */
  readonly coordinatorMs: number;
  /** The rest: waiting for other threads, and handing the solve to them and back. */
  readonly waitingMs: number;
  /** Each worker's own account of the same solve. */
  readonly threads: readonly ThreadTime[];
}

/** In `nested-newton` the first worker is also the coordinator. `two-level` has no separators. */
export interface ThreadTime {
  readonly subnetworkMs: number;
  readonly separatorMs: number;
  readonly waitingMs: number;
}

interface Profiled {
  profile(): { readonly busyMs: Float64Array; readonly coordinatorMs: number; readonly bytesPerRound: number };
}

function isProfiled(engine: object): engine is Profiled {
  return 'profile' in engine;
}

/**
 * Running totals in milliseconds: for `nested-newton`, each tree node's time going down and then up; for `two-level`,
 * the coordinator's and then each worker's. An engine that does not tear has none.
 */
export function readClocks(engine: Engine): Float64Array {
  if (engine instanceof NewtonEngine && engine.tree) {
    const { plan, arrays } = engine.workspace;
    const clocks = new Float64Array(2 * engine.tree.parent.length);
    for (const { index, node } of plan.shared.stages) {
      clocks[2 * node] += arrays.reports[index * REPORT_LENGTH + Report.downMs];
      clocks[2 * node + 1] += arrays.reports[index * REPORT_LENGTH + Report.upMs];
    }
    return clocks;
  }
  if (!isProfiled(engine)) return new Float64Array(0);
  const { busyMs, coordinatorMs } = engine.profile();
  return Float64Array.of(coordinatorMs, ...busyMs);
}

/** Each clock's median over several solves. */
export function typicalClocks(samples: readonly Float64Array[]): Float64Array {
  return samples[0].map((_, clock) => median(samples.map((sample) => sample[clock])));
}

/** `clocks` are those of one solve, which took `totalMs`. */
export function splitTime(engine: Engine, clocks: Float64Array, totalMs: number): TimeSplit | undefined {
  if (clocks.length === 0) return undefined;
  const restOf = (...parts: number[]): number => Math.max(0, totalMs - sum(parts));
  if (!(engine instanceof NewtonEngine && engine.tree)) {
    const [coordinatorMs, ...busyMs] = clocks;
    const workerMs = sum(busyMs) / busyMs.length;
    const threads = busyMs.map((ms) => ({ subnetworkMs: ms, separatorMs: 0, waitingMs: restOf(ms) }));
    return { workerMs, coordinatorMs, waitingMs: restOf(workerMs, coordinatorMs), threads };
  }
  const { parent } = engine.tree;
  const separators = new Set(parent);
  const nodeMs = (node: number): number => clocks[2 * node] + clocks[2 * node + 1];
  const busy = Array.from({ length: engine.workers }, () => ({ subnetworkMs: 0, separatorMs: 0 }));
  for (const [node, owner] of new Map(engine.workspace.plan.shared.stages.map(({ node, owner }) => [node, owner]))) {
    busy[owner][separators.has(node) ? 'separatorMs' : 'subnetworkMs'] += nodeMs(node);
  }
  const coordinatorMs = parent.length > 1 ? nodeMs(parent.length - 1) : 0;
  const workerMs = (sum(clocks) - coordinatorMs) / engine.workers;
  const threads = busy.map((thread) => ({ ...thread, waitingMs: restOf(thread.subnetworkMs, thread.separatorMs) }));
  return { workerMs, coordinatorMs, waitingMs: restOf(workerMs, coordinatorMs), threads };
}

/** A cell of a Schur complement goes up. For an interface bus, its power goes up, and its voltage and step come down. */
const CELL_BYTES = 64;
const BUS_BYTES = 48;

/** What passes between the subnetworks and the levels above them in one round. */
export function bytesPerRound(engine: Engine): number | undefined {
  if (!(engine instanceof NewtonEngine && engine.tree))
    return isProfiled(engine) ? engine.profile().bytesPerRound : undefined;
  const separators = new Set(engine.tree.parent);
  const received = engine.workspace.plan.shared.stages
    .filter(({ node }) => separators.has(node))
    .map(
      ({ cellGather: cells, slotGather: buses }) =>
        CELL_BYTES * (cells.end - cells.first) + BUS_BYTES * (buses.end - buses.first),
    );
  return sum(received);
}
