/** Newton's method on a plan, either on the caller's thread or on a team. */
import type { Equations } from '../../network/equations.js';
import type { Voltages } from '../../network/network.js';
import type { Team } from '../../parallel/team.js';
import type { PartitionTree } from '../../partition/tree.js';
import { throwIfAborted } from '../../support/errors.js';
import { Pace } from '../../support/pace.js';
import type { Engine, Outcome, Task } from '../method.js';
import { Run } from './board.js';
import { coordinate } from './coordinator.js';
import type { Plan, SharedPlan } from './plan.js';
import { Sweeper } from './sweeper.js';
import { Workspace } from './workspace.js';

const PROGRESS_MS = 50;

export interface NewtonParts {
  readonly tree?: PartitionTree;
  /** Loaded with the plan. The engine closes it. */
  readonly team?: Team<SharedPlan>;
  readonly tightening?: boolean;
}

export class NewtonEngine implements Engine {
  readonly workers: number;
  readonly tree?: PartitionTree;
  readonly workspace: Workspace;
  private readonly runner: Team<SharedPlan> | Sweeper;
  private readonly tightening: boolean;
  private reported: number = 0;

  constructor(plan: Plan, { tree, team, tightening = false }: NewtonParts = {}) {
    this.workers = team?.size ?? 1;
    this.tree = tree;
    this.workspace = new Workspace(plan);
    this.runner = team ?? new Sweeper(plan.shared, 0);
    this.tightening = tightening;
  }

  async iterate(task: Task): Promise<Outcome> {
    this.workspace.load(task, { limitSteps: true, tightening: this.tightening });
    await this.run(task);
    return this.workspace.outcome();
  }

  /** One whole step, however long. The estimated start is made of two. */
  async newtonStep(equations: Equations, start: Voltages): Promise<Voltages> {
    const task = { equations, start, tolerance: 0, maxIterations: 1 };
    this.workspace.load(task, { limitSteps: false, tightening: false });
    await this.run(task);
    return this.workspace.voltages()();
  }

  async close(): Promise<void> {
    if (!(this.runner instanceof Sweeper)) await this.runner.close();
  }

  private run(task: Task): Promise<void> {
    const { runner } = this;
    this.reported = 0;
    if (runner instanceof Sweeper) return this.runHere(runner, task);
    return task.signal || task.onProgress ? this.runWatched(runner, task) : runner.run(0);
  }

  private async runHere(sweeper: Sweeper, task: Task): Promise<void> {
    const pace = new Pace(task.signal);
    for (const iterations = coordinate(sweeper); !iterations.next().done;) {
      this.reportProgress(task);
      if (pace.due) await pace.rest();
    }
  }

  /** The threads are always let finish their sweep, so that the team stays usable. */
  private async runWatched(team: Team<SharedPlan>, task: Task): Promise<void> {
    const stop = (): void => void (this.workspace.arrays.run[Run.stopRequested] = 1);
    const thrown: unknown[] = [];
    const timer = setInterval(() => {
      try {
        this.reportProgress(task);
      } catch (error) {
        thrown.push(error);
        stop();
      }
    }, PROGRESS_MS);
    task.signal?.addEventListener('abort', stop);
    try {
      await team.run(0);
    } finally {
      clearInterval(timer);
      task.signal?.removeEventListener('abort', stop);
    }
    if (thrown.length > 0) throw thrown[0];
    throwIfAborted(task.signal);
    this.reportProgress(task);
  }

  private reportProgress({ onProgress }: Task): void {
    const { run, history } = this.workspace.arrays;
    while (onProgress && this.reported <= run[Run.iterations]) {
      const iteration = this.reported++;
      onProgress({ phase: 'iterate', iteration, maxMismatch: history[iteration] });
    }
  }
}
