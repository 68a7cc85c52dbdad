/** The slots in shared memory through which the caller, the coordinator and the workers talk. */

/** How a sweep moves the voltages before it assembles. */
export const Move = {
  none: 0,
  toStart: 1,
  /** Substitute back through the factors, and take the whole step. */
  newton: 2,
  /** Take the step that already stands in memory. */
  given: 3,
  /** Take the last step again from where it began, times `scale`. */
  again: 4,
  /** Undo the last step. */
  back: 5,
  /** Not a sweep: the run is over. */
  dismiss: 6,
} as const;

/** What a sweep does with the Jacobian. */
export const Jacobian = { factorUnlessSettled: 0, factor: 1, assembleOnly: 2, ignore: 3 } as const;

/** The coordinator's order for one sweep. */
export const Order = { move: 0, jacobian: 1, scale: 2 } as const;
export const ORDER_LENGTH = 3;

/** What a stage reports of a sweep. The kernels write the first two pairs. */
export const Report = {
  mismatch: 0,
  mismatchAboveFloor: 1,
  angleStep: 2,
  magnitudeStep: 3,
  /** The step as a multiple of the largest allowed. */
  excess: 4,
  growth: 5,
  innerIterations: 6,
  /** A pair for the kernels to report an inner step in. */
  innerStep: 8,
  /** Milliseconds spent on the stage since the plan was made, going down the tree and up. Waiting is not counted. */
  downMs: 10,
  upMs: 11,
} as const;
export const REPORT_LENGTH = 16;

/** A run's settings, which the caller writes, and then its results, which the coordinator writes. */
export const Run = {
  tolerance: 0,
  maxIterations: 1,
  limitSteps: 2,
  tightening: 3,
  hasCurrentLoad: 4,
  stopRequested: 5,
  iterations: 16,
  ending: 17,
  innerIterations: 18,
  pivotedSteps: 19,
} as const;
export const RUN_LENGTH = 32;

export const Ending = { converged: 0, outOfIterations: 1, singular: 2, diverged: 3, stopped: 4 } as const;

/** The largest mismatch at the start and after each iteration. */
export const MOST_ITERATIONS = 10_000;
export const HISTORY_LENGTH = MOST_ITERATIONS + 1;

/** Each flag is raised to the number of the sweep. */
export const ORDER_FLAG = 0;

/** The stage's voltages have moved; for a subnetwork, its mismatch is also reported. */
export function movedFlag(stage: number): number {
  return 1 + 3 * stage;
}

/** The stage's ghosts and report are ready. */
export function doneFlag(stage: number): number {
  return 2 + 3 * stage;
}

/** Some thread has taken this block on. */
export function claimedFlag(stage: number): number {
  return 3 + 3 * stage;
}

export function flagCount(stages: number): number {
  return 1 + 3 * stages;
}
