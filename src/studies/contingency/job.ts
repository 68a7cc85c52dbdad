/** A worker's side of `contingency`. Each worker solves the base case for itself, and all reach the same bits. */
import { DEFAULT_TOLERANCE } from '../../methods/options.js';
import type { Violation } from '../../network/violations.js';
import { TearflowError } from '../../support/errors.js';
import { Pace } from '../../support/pace.js';
import type { Job, JobContext } from '../runner/job.js';
import { CarefulSolver } from '../warm/careful.js';
import type { Settings } from '../warm/options.js';
import { verdictOf, type State, type Verdict } from '../warm/state.js';
import { changedModel, NO_SEPARATION, separationOf, type Change, type Separation } from './change.js';
import { WarmOutages } from './warm-outages.js';
import { comparedWith, type OutageViolation } from './worsening.js';

export interface Effect extends Verdict, Separation {
  /** New or worsened, weightiest first. */
  readonly violations: readonly OutageViolation[];
}

export interface BaseCase extends Verdict {
  readonly violations: readonly Violation[];
}

/** An empty chunk asks for the base case. Where that is not solved, no chunk has any effects. */
export interface Answer {
  readonly base?: BaseCase;
  readonly warnings?: readonly string[];
  readonly effects: readonly Effect[];
}

export async function openJob(
  settings: Settings,
  { networks: [network], signal }: JobContext,
): Promise<Job<readonly Change[], Answer>> {
  const careful = await CarefulSolver.open(network, settings, signal);
  const { model, base, plain } = careful;
  const warm = plain && new WarmOutages(model, plain, settings.tolerance ?? DEFAULT_TOLERANCE);
  const output = base.point.generators.map(({ p }) => p);
  const worsened = comparedWith(base.state.violations);
  const effect = (state: State, separation: Separation): Effect =>
    Object.assign(verdictOf(state), separation, { violations: worsened(state.violations) });

  const quickly = (change: Change): Effect | undefined => {
    if (!warm) return undefined;
    const roles = warm.rolesAfter(change);
    // With the slack gone, a generator may come to regulate the bus that was it.
    const state = roles.remote.length === 0 ? warm.solve(change, roles) : undefined;
    return (
      state && effect(state, roles === model.roles ? NO_SEPARATION : separationOf(model, { roles }, change, output))
    );
  };
  const carefully = async (change: Change): Promise<Effect> => {
    const changed = changedModel(model, change);
    return effect((await careful.solve(changed, base)).state, separationOf(model, changed, change, output));
  };

  const pace = new Pace(signal);
  return {
    async run(changes: readonly Change[]): Promise<Answer> {
      const effects: Effect[] = [];
      if (changes.length === 0) return { base: base.state, warnings: base.warnings, effects };
      if (base.state.status !== 'solved') return { effects };
      for (const change of changes) {
        if (
          change.branches.some((row) => row >= network.branches.count) ||
          change.generators.some((row) => row >= network.generators.count)
        ) {
          throw new TearflowError('INVALID_OPTION', 'an outage names a row that the network lacks');
        }
        effects.push(quickly(change) ?? (await carefully(change)));
        if (pace.due) await pace.rest();
      }
      return { effects };
    },
  };
}
