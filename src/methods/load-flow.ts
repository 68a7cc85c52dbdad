/** One load flow on a prepared engine: the equations, the choice of start, and the iteration. */
import { buildSchedule, type Equations } from '../network/equations.js';
import type { Model } from '../network/model.js';
import { BusType, type Voltages } from '../network/network.js';
import { followsVectorGroups } from '../network/vector-groups.js';
import { TearflowError, throwIfAborted } from '../support/errors.js';
import { DEFAULT_SEED } from '../support/random.js';
import type { ControlState, Solution } from './controls/state.js';
import { estimateStart } from './estimate.js';
import type { Engine } from './method.js';
import { NewtonEngine } from './newton/engine.js';
import { prepare } from './newton/serial.js';
import { DEFAULT_TOLERANCE, type SolveOptions, type StartName } from './options.js';
import { flatStart, isGoodStart, randomStart, storedStart } from './starts.js';
import { unlessThroughZero } from './through-zero.js';

type ConcreteStart = Exclude<StartName, 'auto'>;

/** A load flow to solve from known voltages. */
export interface Given {
  /** A changed model on the engine's own topology. By default, the one that the engine was prepared for. */
  readonly model?: Model;
  /** Before any control acts. By default the model's own, at the options' load scale. */
  readonly equations?: Equations;
  /** Held angles and magnitudes keep their values from here. */
  readonly start: Voltages;
  /** Of the solve that `start` came from: its limits are the first guess. */
  readonly controls?: ControlState;
}

export type { Solution };

export interface Attempt extends Solution {
  readonly start: ConcreteStart;
  readonly startMs: number;
  readonly warnings: readonly string[];
}

export class LoadFlow {
  readonly model: Model;
  readonly engine: Engine;
  private scaled?: { readonly loadScale: number; readonly equations: Equations };
  private stored?: Voltages;
  private storedIsGood?: boolean;
  /** For the estimate, where the engine cannot take Newton steps. */
  private stepper?: NewtonEngine;

  constructor(model: Model, engine: Engine) {
    this.model = model;
    this.engine = engine;
  }

  /** `auto` takes the stored voltages if they are good, and the estimate if they are not, or lead nowhere. */
  async run(options: SolveOptions): Promise<Attempt> {
    const { start = 'auto' } = options;
    if (!this.model.roles.role.includes(BusType.slack)) {
      const problem =
        'has nothing to solve: no generator is in service and no slack bus supplies it, so every bus is dead';
      throw new TearflowError('INVALID_CASE', `${this.model.network.name} ${problem}`);
    }
    if (start !== 'auto') return this.attempt(start, options);
    this.storedIsGood ??=
      isGoodStart(this.equationsAt(1), this.storedVoltages()) && followsVectorGroups(this.model, this.storedVoltages());
    const first = await this.attempt(this.storedIsGood ? 'stored' : 'estimate', options);
    if (first.outcome.converged || options.maxIterations !== undefined) return first;
    const second = await this.attempt(this.storedIsGood ? 'estimate' : 'stored', options);
    if (!second.outcome.converged) return second.outcome.maxMismatch < first.outcome.maxMismatch ? second : first;
    const note = `The ${first.start} start failed (${first.outcome.reason}), so the ${second.start} start was used.`;
    return { ...second, warnings: [note, ...second.warnings] };
  }

  /** One solve, with the controls that the options and the network ask for. */
  async runFrom(given: Given, options: SolveOptions): Promise<Solution> {
    const { tolerance = DEFAULT_TOLERANCE, loadScale = 1, maxIterations, seed, signal, onProgress } = options;
    const { model = this.model, start } = given;
    const equations =
      given.equations ?? (model === this.model ? this.equationsAt(loadScale) : equationsOf(model, loadScale));
    const task = { equations, start, tolerance, maxIterations, seed, signal, onProgress };
    const { qLimits = model.network.qLimits ?? false, distributedSlack = false } = options;
    if (!qLimits && !distributedSlack && model.roles.remote.length === 0) {
      return unlessThroughZero({ equations, outcome: await this.engine.iterate(task) });
    }
    const { solveControlled } = await import('./controls/controlled.js');
    const guess = given.controls?.limit ?? (start === this.stored ? 'stored' : undefined);
    return unlessThroughZero(await solveControlled(this.engine, task, { model, qLimits, distributedSlack, guess }));
  }

  equationsAt(loadScale: number): Equations {
    if (this.scaled?.loadScale !== loadScale)
      this.scaled = { loadScale, equations: equationsOf(this.model, loadScale) };
    return this.scaled.equations;
  }

  async startVoltages(start: ConcreteStart, equations: Equations, seed: number = DEFAULT_SEED): Promise<Voltages> {
    if (start === 'stored') return this.storedVoltages();
    if (start === 'flat') return flatStart(this.model);
    if (start === 'random') return randomStart(this.model, seed);
    const stepper = this.engine instanceof NewtonEngine ? this.engine : (this.stepper ??= await prepare(this.model));
    return estimateStart(this.model, equations, (...step) => stepper.newtonStep(...step));
  }

  private storedVoltages(): Voltages {
    return (this.stored ??= storedStart(this.model));
  }

  private async attempt(start: ConcreteStart, options: SolveOptions): Promise<Attempt> {
    const began = performance.now();
    const equations = this.equationsAt(options.loadScale ?? 1);
    const sharing = options.distributedSlack && start === 'estimate' && (await import('./controls/slack-shares.js'));
    const balanced = sharing ? sharing.withShortfallShared(this.model, equations) : equations;
    const voltages = await this.startVoltages(start, balanced, options.seed);
    const startMs = performance.now() - began;
    throwIfAborted(options.signal);
    return { ...(await this.runFrom({ equations, start: voltages }, options)), start, startMs, warnings: [] };
  }
}

function equationsOf({ network, roles, admittance }: Model, loadScale: number): Equations {
  return { admittance, schedule: buildSchedule(network, roles.role, loadScale) };
}
