/** The public load flow: prepare once, solve many times. */
import { buildModel } from '../network/model.js';
import type { Network } from '../network/network.js';
import { copyNetwork } from '../network/tables.js';
import { validateNetwork } from '../network/validate.js';
import { summariseTree } from '../partition/tree.js';
import { TearflowError, throwIfAborted } from '../support/errors.js';
import { LoadFlow } from './load-flow.js';
import {
  checkSolveOptions,
  checkSolverOptions,
  DEFAULT_TOLERANCE,
  withDefaults,
  type SolveOptions,
  type SolverOptions,
} from './options.js';
import { loadMethod } from './registry.js';
import { SolveResult } from './result.js';

export interface Solver {
  /** Calls that overlap run one after another. */
  solve(options?: SolveOptions): Promise<SolveResult>;
  /** Lets the solves already asked for finish, then stops the threads. */
  close(): Promise<void>;
}

/** The solver keeps a copy of the network, so later changes to `network` do not reach it. */
export async function createSolver(network: Network, options: SolverOptions = {}): Promise<Solver> {
  checkSolverOptions(options);
  validateNetwork(network);
  throwIfAborted(options.signal);
  const began = performance.now();
  const defaults = { ...options };
  const model = buildModel(copyNetwork(network));
  const method = options.method === undefined || options.method === 'auto' ? 'nested-newton' : options.method;
  const engine = await (await loadMethod(method))(model, options);
  const loadFlow = new LoadFlow(model, engine);
  const partition = engine.tree && summariseTree(engine.tree);
  const prepareMs = performance.now() - began;
  const standing = [...model.network.warnings, ...model.roles.warnings];
  if (!partition && ((options.workers ?? 1) > 1 || (options.parts ?? 1) > 1)) {
    standing.push(`The method ${method} solves the whole network on one thread, whatever the workers and parts.`);
  }

  const solveNow = async (settings: SolveOptions): Promise<SolveResult> => {
    throwIfAborted(settings.signal);
    const solveBegan = performance.now();
    const attempt = await loadFlow.run(settings);
    const { startMs } = attempt;
    return new SolveResult(model, attempt, {
      method,
      tolerance: settings.tolerance ?? DEFAULT_TOLERANCE,
      workers: engine.workers,
      partition,
      timings: { prepareMs, startMs, iterateMs: performance.now() - solveBegan - startMs },
      warnings: standing,
    });
  };

  const settled = (): void => undefined;
  let queue = Promise.resolve();
  let closing: Promise<void> | undefined;
  return {
    async solve(settings: SolveOptions = {}): Promise<SolveResult> {
      checkSolveOptions(settings);
      if (closing) throw new TearflowError('SOLVER_CLOSED', 'the solver is closed');
      const merged = withDefaults(settings, defaults);
      const result = queue.then(() => solveNow(merged));
      queue = result.then(settled, settled);
      return result;
    },
    close: (): Promise<void> => (closing ??= queue.then(() => engine.close())),
  };
}

/** Prepares, solves once and closes. */
export async function solve(network: Network, options: SolverOptions = {}): Promise<SolveResult> {
  const solver = await createSolver(network, options);
  try {
    return await solver.solve({ signal: options.signal });
  } finally {
    await solver.close();
  }
}
