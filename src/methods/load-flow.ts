/** One load flow on a prepared engine: the equations, the choice of start, and the iteration. */
import { buildSchedule, type Equations } from '../network/equations.js';
import type { Model } from '../network/model.js';
import type { Voltages } from '../network/network.js';
import { throwIfAborted } from '../support/errors.js';
import { DEFAULT_SEED } from '../support/random.js';
import { estimateStart } from './estimate.js';
import type { Engine, Outcome } from './method.js';
import { NewtonEngine } from './newton/engine.js';
import { prepare } from './newton/serial.js';
import { DEFAULT_TOLERANCE, type SolveOptions, type StartName } from './options.js';
import { flatStart, isGoodStart, randomStart, storedStart } from './starts.js';

type ConcreteStart = Exclude<StartName, 'auto'>;

export interface Attempt {
  readonly equations: Equations;
  readonly outcome: Outcome;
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
    if (start !== 'auto') return this.attempt(start, options);
    this.storedIsGood ??= isGoodStart(this.equationsAt(1), this.storedVoltages());
    const first = await this.attempt(this.storedIsGood ? 'stored' : 'estimate', options);
    if (first.outcome.converged || options.maxIterations !== undefined) return first;
    const second = await this.attempt(this.storedIsGood ? 'estimate' : 'stored', options);
    if (!second.outcome.converged) return second.outcome.maxMismatch < first.outcome.maxMismatch ? second : first;
    const note = `The ${first.start} start failed (${first.outcome.reason}), so the ${second.start} start was used.`;
    return { ...second, warnings: [note, ...second.warnings] };
  }

  equationsAt(loadScale: number): Equations {
    if (this.scaled?.loadScale !== loadScale) {
      const { network, roles, admittance } = this.model;
      this.scaled = { loadScale, equations: { admittance, schedule: buildSchedule(network, roles.role, loadScale) } };
    }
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
    const { tolerance = DEFAULT_TOLERANCE, maxIterations, seed, signal, onProgress } = options;
    const began = performance.now();
    const equations = this.equationsAt(options.loadScale ?? 1);
    const voltages = await this.startVoltages(start, equations, options.seed);
    const startMs = performance.now() - began;
    throwIfAborted(signal);
    const outcome = await this.engine.iterate({
      equations,
      start: voltages,
      tolerance,
      maxIterations,
      seed,
      signal,
      onProgress,
    });
    return { equations, outcome, start, startMs, warnings: [] };
  }
}
