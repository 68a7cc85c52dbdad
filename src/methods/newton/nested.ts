/** `nested-newton`: tears the network, and gives its subnetworks to a team of threads. */
import type { Model } from '../../network/model.js';
import type { Team } from '../../parallel/team.js';
import type { SolverOptions } from '../options.js';
import { chooseWorkers, tear } from '../tearing.js';
import { NewtonEngine } from './engine.js';
import { makePlan, type SharedPlan } from './plan.js';

export async function prepare(model: Model, options: SolverOptions): Promise<NewtonEngine> {
  const workers = chooseWorkers(model.network.buses.count, options);
  // The threads start up while the network is being torn.
  const team = workers > 1 ? await startTeam(workers) : undefined;
  try {
    const tree = await tear(model, options, workers);
    // An inner load flow is over a whole subnetwork, which must then be one stage.
    const tightening = options.inner === 'tightening';
    const plan = makePlan(model.topology.graph, tree, workers, 0, !tightening);
    await team?.load(plan.shared);
    return new NewtonEngine(plan, { tree, team, tightening });
  } catch (error) {
    await team?.close();
    throw error;
  }
}

let early: Team<SharedPlan> | undefined;

/**
 * For the command: starts the threads while a case is still being read, if the options and the fewest buses that the
 * file could hold already settle their number. The next solver takes them over.
 */
export async function startEarly(fewestBuses: number, options: SolverOptions): Promise<void> {
  const workers = chooseWorkers(fewestBuses, options);
  if (workers > 1 && workers === chooseWorkers(Infinity, options)) early = await startTeam(workers);
}

async function startTeam(size: number): Promise<Team<SharedPlan>> {
  const started = early;
  early = undefined;
  if (started?.size === size) return started;
  await started?.close();
  const { Team } = await import('../../parallel/team.js');
  return new Team(size, 'newton');
}
