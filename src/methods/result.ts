import type { Model } from '../network/model.js';
import type { TreeSummary } from '../partition/tree.js';
import type { Attempt } from './load-flow.js';
import type { HistoryEntry } from './method.js';
import { OperatingPoint } from './operating-point.js';
import type { StartName } from './options.js';
import type { ConcreteMethod } from './registry.js';

export type Status = 'solved' | 'not-converged' | 'no-solution';

export interface Timings {
  /** Making the solver: admittances, partition, plan and threads. Its solves share this. */
  readonly prepareMs: number;
  /** Finding the starting voltages. */
  readonly startMs: number;
  readonly iterateMs: number;
}

/** How an outcome came about. */
export interface Provenance {
  readonly method: ConcreteMethod;
  readonly tolerance: number;
  readonly workers: number;
  readonly partition?: TreeSummary;
  readonly timings: Timings;
  readonly warnings: readonly string[];
}

/** Where the status is not `solved`, the voltages are the last iterate, and what follows from them is no answer. */
export class SolveResult extends OperatingPoint {
  readonly formatVersion = 1;
  readonly case: string;
  readonly status: Status;
  /** Why it is not solved. */
  readonly reason?: string;
  /** The method that produced these voltages; never `auto`. */
  readonly method: ConcreteMethod;
  /** The start that it took; never `auto`. */
  readonly start: StartName;
  readonly iterations: number;
  /** In p.u. */
  readonly maxMismatch: number;
  readonly workers: number;
  readonly partition?: TreeSummary;
  /** The start, then each iteration. */
  readonly history: readonly HistoryEntry[];
  /** The method's own figures. */
  readonly details?: Readonly<Record<string, number>>;
  readonly warnings: readonly string[];
  readonly timings: Timings;

  /** @internal */
  constructor(model: Model, attempt: Attempt, provenance: Provenance) {
    super(model, attempt);
    const { outcome } = attempt;
    const warnings = [...provenance.warnings, ...attempt.warnings, ...outcome.warnings];
    if (outcome.converged && outcome.maxMismatch >= provenance.tolerance) {
      const [worst] = this.worstBuses;
      warnings.push(
        `A mismatch of ${outcome.maxMismatch.toExponential(1)} p.u. remains${worst ? ` near bus ${worst.bus}` : ''}. ` +
          'The admittance there is so large that rounding alone exceeds the tolerance.',
      );
    }
    this.case = model.network.name;
    this.status = outcome.converged ? 'solved' : 'not-converged';
    this.reason = outcome.reason;
    this.method = provenance.method;
    this.start = attempt.start;
    this.iterations = outcome.iterations;
    this.maxMismatch = outcome.maxMismatch;
    this.workers = provenance.workers;
    this.partition = provenance.partition;
    this.history = outcome.history;
    this.details = outcome.details;
    this.warnings = warnings;
    this.timings = provenance.timings;
  }

  /** The document that `solve --json` prints. */
  toJSON(): Record<string, unknown> {
    const { lossMw, buses, generators, branches } = this;
    const verdict = this.status === 'solved' ? { violations: this.violations } : { worstBuses: this.worstBuses };
    return { ...(this as object), lossMw, ...verdict, buses, generators, branches };
  }
}
