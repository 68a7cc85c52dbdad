/**
 * `two-level`: H. M. Soliman, "Multi-level power flow for large networks", Mansoura Engineering Journal 16 (1).
 * Workers solve the subnetworks' problems (local-problem.ts: equations 13, 15, 17, 18) and a coordinator predicts their
 * interactions (engine.ts: 14, 16, 19, 20). docs/two-level.md tells the paper's part from ours.
 */
import type { Model } from '../../network/model.js';
import type { Team } from '../../parallel/team.js';
import type { SolverOptions } from '../options.js';
import { chooseWorkers, tear } from '../tearing.js';
import { Accelerator } from './accelerator.js';
import { createBoard } from './board.js';
import { TwoLevelEngine, type LowerLevel } from './engine.js';
import { makeBundles } from './subnetworks.js';
import { createProgram, type Assignment } from './two-level.thread.js';

const BUSES_PER_PART = 250;
const MOST_DEFAULT_PARTS = 32;
/** The buses that a subnetwork borrows for each of its own. */
const OVERLAP = 0.5;

export async function prepare(model: Model, options: SolverOptions): Promise<TwoLevelEngine> {
  const { admittance } = model;
  const { size } = admittance.graph;
  const workers = chooseWorkers(size, options);
  const accelerated = options.acceleration !== 'none';
  // The threads start up while the network is being torn.
  const team = workers > 1 ? await startTeam(workers) : undefined;
  try {
    const parts = Math.max(workers, Math.min(Math.round(size / BUSES_PER_PART), MOST_DEFAULT_PARTS));
    const tree = await tear(model, { ...options, weights: options.weights ?? 'admittance' }, parts);
    const bundles = await makeBundles(admittance, tree, accelerated ? OVERLAP : 0, workers, options.signal);
    const board = createBoard(admittance.graph, bundles, workers);
    const accelerator = accelerated ? new Accelerator(admittance, bundles) : undefined;
    const assignment = { board, bundles, accelerated };
    await team?.load(assignment);
    return new TwoLevelEngine({ tree, board, bundles, accelerator, lower: team ?? onThisThread(assignment) });
  } catch (error) {
    await team?.close();
    throw error;
  }
}

async function startTeam(size: number): Promise<Team<Assignment>> {
  const { Team } = await import('../../parallel/team.js');
  return new Team(size, 'two-level');
}

function onThisThread(assignment: Assignment): LowerLevel {
  const program = createProgram(assignment, { rank: 0, size: 1 });
  return { size: 1, run: (command) => Promise.resolve(program(command)), close: () => Promise.resolve() };
}
