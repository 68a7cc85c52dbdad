/** Measures a method on several numbers of workers against the serial `newton`. */
import { availableParallelism } from 'node:os';
import { checkSolverOptions, type SolverOptions } from '../methods/options.js';
import type { ConcreteMethod } from '../methods/registry.js';
import type { Status } from '../methods/result.js';
import type { Network } from '../network/network.js';
import { median } from '../support/arrays.js';
import { checkInteger } from '../support/check-option.js';
import { DEFAULT_CASE, resolveCase } from './cases.js';
import { interleave, TimedSolver } from './timing.js';

/** The method defaults to `nested-newton`, and the start to `stored`. */
export interface BenchOptions extends Omit<SolverOptions, 'workers'> {
  /** Default: 1, 2, 4 and so on, up to the number of cores. */
  readonly workers?: number | readonly number[];
  /** Timed solves for each row. Default 50. */
  readonly repeats?: number;
}

export interface BenchRun {
  readonly case: string;
  readonly method: ConcreteMethod;
  readonly workers: number;
  readonly status: Status;
  readonly iterations: number;
  readonly prepareMs: number;
  readonly firstMs: number;
  /** The median of the repeated solves. */
  readonly repeatMs: number;
  /** The serial `newton`'s `repeatMs` over this row's; null unless both solved. */
  readonly speedup: number | null;
}

export interface BenchResult {
  readonly formatVersion: 1;
  readonly cores: number;
  /** For each case, `newton` and then the method on each number of workers. */
  readonly runs: readonly BenchRun[];
}

const DEFAULT_REPEATS = 50;

export async function bench(
  cases: string | Network | readonly (string | Network)[] = DEFAULT_CASE,
  options: BenchOptions = {},
): Promise<BenchResult> {
  const cores = availableParallelism();
  const doublings = Array.from({ length: Math.floor(Math.log2(cores)) + 1 }, (_, k) => 2 ** k);
  const { workers = doublings, repeats = DEFAULT_REPEATS, onProgress, ...rest } = options;
  const common: SolverOptions = { ...rest, method: rest.method ?? 'nested-newton', start: rest.start ?? 'stored' };
  const { start, tolerance, loadScale, seed, signal } = common;
  const rows: SolverOptions[] = [
    common.method === 'newton' ? common : { method: 'newton', start, tolerance, loadScale, seed, signal },
    ...(common.method === 'newton' ? [] : [workers].flat()).map((count) => ({ ...common, workers: count })),
  ];
  checkInteger('repeats', repeats, 1);
  rows.forEach(checkSolverOptions);

  const networks = await Promise.all([cases].flat().map(resolveCase));
  const runs: BenchRun[] = [];
  for (const [done, network] of networks.entries()) {
    onProgress?.({ phase: 'bench', done, total: networks.length });
    runs.push(...(await benchCase(network, rows, repeats, signal)));
  }
  return { formatVersion: 1, cores, runs };
}

async function benchCase(
  network: Network,
  rows: readonly SolverOptions[],
  repeats: number,
  signal?: AbortSignal,
): Promise<BenchRun[]> {
  const solvers: TimedSolver[] = [];
  try {
    for (const row of rows) solvers.push(await TimedSolver.open(network, row));
    await interleave(solvers, repeats, signal);
  } finally {
    await Promise.all(solvers.map(({ solver }) => solver.close()));
  }
  const [serial] = solvers;
  return solvers.map(({ first, prepareMs, firstMs, repeatsMs }) => {
    const { method, workers, status, iterations } = first;
    const repeatMs = median(repeatsMs);
    const comparable = status === 'solved' && serial.first.status === 'solved';
    const speedup = comparable ? median(serial.repeatsMs) / repeatMs : null;
    return { case: network.name, method, workers, status, iterations, prepareMs, firstMs, repeatMs, speedup };
  });
}
