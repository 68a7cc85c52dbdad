/** The upper level: the loop of Soliman's algorithm, run on the caller's thread while the workers wait. */
import { mismatch, type Equations, type Powers } from '../../network/equations.js';
import type { Voltages } from '../../network/network.js';
import type { PartitionTree } from '../../partition/tree.js';
import { Pace } from '../../support/pace.js';
import { largestSize } from '../../support/vectors.js';
import type { Engine, HistoryEntry, Outcome, Task } from '../method.js';
import type { Accelerator } from './accelerator.js';
import { Command, copyVoltages, postEquations, type Board } from './board.js';
import type { Bundle } from './subnetworks.js';

const DEFAULT_ROUNDS = { accelerated: 300, published: 5000 } as const;
/** No iteration comes back from a mismatch this large. */
const HOPELESS_MISMATCH = 1e15;

/** A team of threads, or the caller's own. */
export interface LowerLevel {
  readonly size: number;
  run(command: number): Promise<void>;
  close(): Promise<void>;
}

export interface TwoLevelParts {
  readonly tree: PartitionTree;
  readonly board: Board;
  readonly bundles: readonly Bundle[];
  readonly lower: LowerLevel;
  /** Without one, the scheme is the published one. */
  readonly accelerator?: Accelerator;
}

export class TwoLevelEngine implements Engine {
  readonly workers: number;
  readonly tree: PartitionTree;
  private readonly parts: TwoLevelParts;
  private elapsedMs: number = 0;
  private lowerMs: number = 0;

  constructor(parts: TwoLevelParts) {
    this.workers = parts.lower.size;
    this.tree = parts.tree;
    this.parts = parts;
  }

  async iterate(task: Task): Promise<Outcome> {
    const began = performance.now();
    try {
      return await this.coordinate(task);
    } finally {
      this.elapsedMs += performance.now() - began;
    }
  }

  /** Times are totals since the engine was made, and `busyMs` has one for each worker. */
  profile(): { busyMs: Float64Array; coordinatorMs: number; bytesPerRound: number } {
    const { prediction, sensitivity, busyMs } = this.parts.board;
    return {
      busyMs,
      coordinatorMs: this.elapsedMs - this.lowerMs,
      // Each slot reads a prediction and multipliers and writes a sensitivity. Each bus's voltage goes up once.
      bytesPerRound: 3 * sensitivity.byteLength + 2 * prediction.vm.byteLength,
    };
  }

  close(): Promise<void> {
    return this.parts.lower.close();
  }

  private async coordinate(task: Task): Promise<Outcome> {
    const { board, accelerator } = this.parts;
    const { equations, tolerance, maxIterations = DEFAULT_ROUNDS[accelerator ? 'accelerated' : 'published'] } = task;
    const pace = new Pace(task.signal);
    await this.begin(task);
    const details = accelerator ? this.sizes(accelerator) : { spectralRadius: await this.spectralRadius(pace) };

    const voltages = { vm: task.start.vm.slice(), va: task.start.va.slice() };
    const history: HistoryEntry[] = [];
    let figures = {};
    let reason: string | undefined;
    for (let iteration = 0; ; iteration++) {
      const missing = mismatch(equations, voltages);
      const maxMismatch = Math.max(largestSize(missing.p), largestSize(missing.q));
      history.push({ iteration, maxMismatch, ...figures });
      task.onProgress?.({ phase: 'iterate', iteration, maxMismatch });
      if (pace.due) await pace.rest();
      if (maxMismatch < tolerance) break;
      // The rounding floor is a generous bound, so it is not settled for while the rounds still gain.
      const gaining =
        iteration > 0 && iteration < maxIterations && maxMismatch < history[iteration - 1].maxMismatch / 2;
      if (!gaining && isBalanced(equations, voltages, missing, tolerance)) break;
      if (!(maxMismatch < HOPELESS_MISMATCH)) reason = 'the mismatch grew without bound';
      else if (iteration === maxIterations) reason = 'the iteration limit was reached';
      if (reason) break;

      if (iteration > 0 && accelerator) accelerator.predict(board, equations, missing);
      else copyVoltages(voltages, board.prediction);
      await this.runLower(Command.solve);
      if (!Number.isFinite(largestSize(board.solution.vm) + largestSize(board.solution.va))) {
        reason = "a subnetwork's equations are singular";
        break;
      }
      copyVoltages(board.solution, voltages);
      figures = { interactionError: this.interactionError(), multiplierSize: this.updateMultipliers() };
    }
    const { iteration: iterations, maxMismatch } = history[history.length - 1];
    return {
      converged: reason === undefined,
      reason,
      iterations,
      maxMismatch,
      history,
      voltages: () => ({ vm: voltages.vm.slice(), va: voltages.va.slice() }),
      warnings: this.warnings(details.spectralRadius),
      details,
    };
  }

  private async runLower(command: number): Promise<void> {
    const began = performance.now();
    await this.parts.lower.run(command);
    this.lowerMs += performance.now() - began;
  }

  /** Step 1 of the paper. The multipliers start from 0, their value at every solution. */
  private async begin({ equations, start }: Task): Promise<void> {
    const { board, accelerator } = this.parts;
    postEquations(board, equations);
    copyVoltages(start, board.prediction);
    board.multipliers.fill(0);
    accelerator?.forget();
    await this.runLower(Command.load);
  }

  /** The largest |X - U|, which equations 19 and 20 want to be 0. */
  private interactionError(): number {
    const { prediction, solution } = this.parts.board;
    let largest = 0;
    for (let bus = 0; bus < solution.vm.length; bus++) {
      const rise = solution.vm[bus] - prediction.vm[bus];
      const chord = 2 * Math.sin((solution.va[bus] - prediction.va[bus]) / 2);
      largest = Math.max(largest, rise * rise + solution.vm[bus] * prediction.vm[bus] * chord * chord);
    }
    return Math.sqrt(largest);
  }

  /** Equations 14 and 16, summed in a fixed order. Returns the largest multiplier of either level. */
  private updateMultipliers(): number {
    const { board, bundles, accelerator } = this.parts;
    const { multipliers, sensitivity, free } = board;
    multipliers.fill(0);
    for (const { bus, firstSlot } of bundles) {
      for (let k = 0; k < 2 * bus.length; k++) {
        // A held angle or magnitude is no variable, but a generator's e and v both are.
        const varies = accelerator ? (free[bus[k >> 1]] >> (k & 1)) & 1 : free[bus[k >> 1]];
        if (varies) multipliers[2 * bus[k >> 1] + (k & 1)] += sensitivity[2 * firstSlot + k];
      }
    }
    const size = Math.max(largestSize(multipliers), largestSize(board.localMultiplier));
    // Fed back, they would settle only at the unaccelerated rate. The best prediction of them is their limit.
    if (accelerator) multipliers.fill(0);
    return size;
  }

  /** Of the published scheme's iteration matrix, at the start. */
  private async spectralRadius(pace: Pace): Promise<number> {
    const { board } = this.parts;
    const { spectralRadius } = await import('./spectral-radius.js');
    return spectralRadius(board.probe.length, async (vector) => {
      board.probe.set(vector);
      await this.runLower(Command.propagate);
      if (pace.due) await pace.rest();
      return board.image.slice();
    });
  }

  private sizes({ boundary, coarse }: Accelerator): Record<string, number> {
    return { boundaryBuses: boundary.length, aggregates: coarse.size };
  }

  private warnings(radius: number = 0): string[] {
    const warnings: string[] = [];
    if (this.tree.parts === 1) warnings.push('The partition has one part, so two-level had nothing to coordinate.');
    if (Number.isNaN(radius)) warnings.push("A subnetwork's equations are singular, so there is no spectral radius.");
    if (radius >= 1) {
      warnings.push(
        `The spectral radius at the start is ${radius.toPrecision(6)}, and the unaccelerated scheme needs it under 1. ` +
          'Use fewer parts, cut weaker ties, or leave the acceleration on.',
      );
    }
    return warnings;
  }
}

/** As in kernels/assembly/power.ts: rounding alone leaves a few epsilons of a bus's own term, up to a limit. */
const ROUNDING = 8 * Number.EPSILON;
const HIGHEST_FLOOR = 1e-5;

function isBalanced(
  { admittance, schedule }: Equations,
  { vm }: Voltages,
  { p, q }: Powers,
  tolerance: number,
): boolean {
  return vm.every((magnitude, bus) => {
    const size = Math.max(Math.abs(p[bus]), Math.abs(q[bus]));
    const conductance = admittance.selfG[bus] + (schedule.admittance?.p[bus] ?? 0);
    const susceptance = admittance.selfB[bus] - (schedule.admittance?.q[bus] ?? 0);
    const own = (Math.abs(conductance) + Math.abs(susceptance)) * magnitude * magnitude;
    return size < tolerance || size <= Math.min(ROUNDING * own, HIGHEST_FLOOR);
  });
}
