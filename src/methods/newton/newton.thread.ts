/** What each thread of a team runs for nested Newton: rank 0 coordinates, and all do their share of the sweeps. */
import type { Member, Program } from '../../parallel/protocol.js';
import { coordinate } from './coordinator.js';
import type { SharedPlan } from './plan.js';
import { Sweeper } from './sweeper.js';

export function createProgram(plan: SharedPlan, { rank }: Member): Program {
  const sweeper = new Sweeper(plan, rank);
  if (rank > 0) return () => sweeper.follow();
  return () => {
    for (const iterations = coordinate(sweeper); !iterations.next().done;);
  };
}
