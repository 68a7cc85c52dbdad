import type { Team } from '../../../parallel/team.js';
import type { Shared } from './layout.js';

/** One worker is the caller's own thread, and needs no team. */
export async function startTeam(workers: number): Promise<Team<Shared> | undefined> {
  if (workers === 1) return undefined;
  const { Team } = await import('../../../parallel/team.js');
  return new Team(workers, 'opf');
}
