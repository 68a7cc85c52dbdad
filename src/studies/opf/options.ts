/** The options of an optimal power flow, and their checks. */
import { checkSolverOptions, type Controls } from '../../methods/options.js';
import { checkChoice, checkNames } from '../../support/check-option.js';
import { TearflowError } from '../../support/errors.js';

export const OBJECTIVES = ['cost', 'loss'] as const;
export const HESSIANS = ['exact', 'variable-metric'] as const;

export interface OpfOptions extends Controls {
  /** Default `cost`. */
  readonly objective?: (typeof OBJECTIVES)[number];
  /** The exact reduced Hessian (the default), or Powell's damped update as in the paper. */
  readonly hessian?: (typeof HESSIANS)[number];
  /** Makes a control of each tap ratio that is not 1. */
  readonly taps?: boolean;
  /** Default 0.9 to 1.1. Giving it implies `taps`. */
  readonly tapRange?: readonly number[];
  /** Makes a control of each phase shift that is not 0. */
  readonly shifts?: boolean;
  /** In degrees. Default -30 to 30. Giving it implies `shifts`. */
  readonly shiftRange?: readonly number[];
  /** Multiplies every load, P and Q. Default 1. */
  readonly loadScale?: number;
  /** Outer iterations. Default 200, or 1,000 for `variable-metric`. */
  readonly maxIterations?: number;
  /** Threads that compute. By default, as many as the machine has and the problem can use. */
  readonly workers?: number;
  /** Fixes the partition. Default 1. */
  readonly seed?: number;
}

export function checkOpfOptions(options: OpfOptions): void {
  const { objective, hessian, taps, tapRange, shifts, shiftRange, ...shared } = options;
  const own = { objective, hessian, taps, tapRange, shifts, shiftRange };
  checkNames(options, [...Object.keys(own), 'loadScale', 'maxIterations', 'workers', 'seed', 'signal', 'onProgress']);
  checkSolverOptions(shared);
  checkChoice('objective', objective, OBJECTIVES);
  checkChoice('hessian', hessian, HESSIANS);
  checkChoice('taps', taps, [true, false]);
  checkChoice('shifts', shifts, [true, false]);
  checkRange('tapRange', tapRange, 0, 10);
  checkRange('shiftRange', shiftRange, -180, 180);
}

function checkRange(name: string, range: readonly number[] | undefined, above: number, below: number): void {
  if (range === undefined) return;
  if (
    range?.length === 2 &&
    range.every(Number.isFinite) &&
    above < range[0] &&
    range[0] <= range[1] &&
    range[1] < below
  )
    return;
  const expected = `two numbers between ${above} and ${below}, the lower first`;
  throw new TearflowError('INVALID_OPTION', `${name} must be ${expected}, not ${String(range)}`);
}
