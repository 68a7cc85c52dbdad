/** The options of a load flow, and their checks. */
import {
  checkChoice,
  checkInteger,
  checkNames,
  checkNotNegative,
  checkPositive,
  type Checks,
} from '../support/check-option.js';
import { TearflowError } from '../support/errors.js';
import { METHOD_NAMES, type ConcreteMethod, type MethodName } from './registry.js';
import { TEARING_CHECKS, type TearingOptions } from './tearing.js';

export const STARTS = ['auto', 'stored', 'flat', 'estimate', 'random'] as const;
export type StartName = (typeof STARTS)[number];

export const INNER_LOOPS = ['single', 'tightening'] as const;

export const ACCELERATIONS = ['anderson', 'none'] as const;

/** What a multiplier acts on. */
export const SCALES = ['load', 'load-and-generation'] as const;
export type Scale = (typeof SCALES)[number];

export const DEFAULT_TOLERANCE = 1e-8;
const MOST_WORKERS = 256;

export interface Progress {
  /** What is being done, such as `partition`, `plan` or `iterate`. */
  readonly phase: string;
  readonly iteration?: number;
  readonly maxMismatch?: number;
  /** For `opf`: the largest excess over a limit. */
  readonly maxViolation?: number;
  /** Items finished, and their number where it is known. */
  readonly done?: number;
  readonly total?: number;
}

/** What every long call accepts. */
export interface Controls {
  /** Aborting it makes the call throw `ABORTED`. */
  readonly signal?: AbortSignal;
  readonly onProgress?: (progress: Progress) => void;
}

/** What can change from one solve to the next. */
export interface SolveOptions extends Controls {
  /** Default `auto`. */
  readonly start?: StartName;
  /** On the largest bus mismatch, in p.u. Default 1e-8. */
  readonly tolerance?: number;
  readonly maxIterations?: number;
  /** Multiplies every load, P and Q. Default 1. */
  readonly loadScale?: number;
  /** Fixes all randomness. Default 1. */
  readonly seed?: number;
  /** Whether generators keep to their reactive limits. By default they do in PSS/E cases only. */
  readonly qLimits?: boolean;
  /** Shares the imbalance of each island among its generators, instead of leaving it to the slack. */
  readonly distributedSlack?: boolean;
  /** Looks for up to this many solutions, the low-voltage ones included. Default 1. */
  readonly solutions?: number;
}

/** What is fixed when a solver is made. Solve options given here are the defaults of its solves. */
export interface SolverOptions extends SolveOptions, TearingOptions {
  /** Default `auto`. */
  readonly method?: MethodName;
  /** Threads that compute. By default, as many as the machine has and the network can use. */
  readonly workers?: number;
  /** For `nested-newton`: one inner iteration (the default), or inner load flows to a tightening tolerance. */
  readonly inner?: (typeof INNER_LOOPS)[number];
  /** For `two-level`: `none` is the scheme as published. Default `anderson`. */
  readonly acceleration?: (typeof ACCELERATIONS)[number];
  /** For `variable-metric` and `steepest-descent`: the power of the mismatches in the sum, between 1 and 10. Default 2. */
  readonly p?: number;
  /** For `variable-metric`: Jeng's Algorithm 1, with a line search, or 2, without. Default 2. */
  readonly algorithm?: 1 | 2;
  /** For `sor`: the relaxation factor, between 0 and 2. Default 1.4. */
  readonly omega?: number;
}

const unchecked = (): void => undefined;

function checkBetween(name: string, value: number | undefined, low: number, high: number): void {
  if (typeof value === 'number' && value > low && value < high) return;
  throw new TearflowError('INVALID_OPTION', `${name} must be above ${low} and below ${high}, not ${String(value)}`);
}

const SOLVE_CHECKS: Checks<SolveOptions> = {
  start: (name, value) => checkChoice(name, value, STARTS),
  tolerance: checkPositive,
  maxIterations: (name, value) => checkInteger(name, value, 0),
  loadScale: checkNotNegative,
  seed: (name, value) => checkInteger(name, value, 0),
  qLimits: (name, value) => checkChoice(name, value, [true, false]),
  distributedSlack: (name, value) => checkChoice(name, value, [true, false]),
  solutions: (name, value) => checkInteger(name, value, 1, 1000),
  signal: unchecked,
  onProgress: unchecked,
};

export const SOLVER_CHECKS: Checks<SolverOptions> = {
  method: (name, value) => checkChoice(name, value, METHOD_NAMES),
  workers: (name, value) => checkInteger(name, value, 1, MOST_WORKERS),
  inner: (name, value) => checkChoice(name, value, INNER_LOOPS),
  acceleration: (name, value) => checkChoice(name, value, ACCELERATIONS),
  // At 1 or less the sum has no gradient at a solution.
  p: (name, value) => checkBetween(name, value, 1, 10),
  algorithm: (name, value) => checkChoice(name, value, [1, 2]),
  omega: (name, value) => checkBetween(name, value, 0, 2),
  ...TEARING_CHECKS,
  ...SOLVE_CHECKS,
};

export function checkOptions<Options extends object>(options: Options, checks: Checks<Options>): void {
  checkNames(options, Object.keys(checks));
  for (const name in options) if (options[name] !== undefined) checks[name](name, options[name]);
}

export function checkSolveOptions(options: SolveOptions): void {
  checkOptions(options, SOLVE_CHECKS);
}

export function checkSolverOptions(options: SolverOptions): void {
  checkOptions(options, SOLVER_CHECKS);
}

/** The options that belong to some methods only. */
const OWNERS = {
  inner: ['nested-newton'],
  acceleration: ['two-level'],
  p: ['variable-metric', 'steepest-descent'],
  algorithm: ['variable-metric'],
  omega: ['sor'],
} satisfies Partial<Record<keyof SolverOptions, ConcreteMethod[]>>;

/** A warning for each option that `method` has no use for. No error, so that one set of options can serve several. */
export function unusedOptions(options: SolverOptions, method: ConcreteMethod): string[] {
  return Object.entries<ConcreteMethod[]>(OWNERS)
    .filter(([name, owners]) => options[name as keyof typeof OWNERS] !== undefined && !owners.includes(method))
    .map(([name, owners]) => `The option ${name} is for ${owners.join(' and ')}, and has no effect on ${method}.`);
}

/** `options`, with `defaults` where it is silent. A solver's signal governs only its preparation. */
export function withDefaults(options: SolveOptions, defaults: SolverOptions): SolveOptions {
  const merged: Record<string, unknown> = { signal: options.signal };
  for (const name of Object.keys(SOLVE_CHECKS) as (keyof SolveOptions)[]) {
    if (name !== 'signal') merged[name] = options[name] ?? defaults[name];
  }
  return merged;
}
