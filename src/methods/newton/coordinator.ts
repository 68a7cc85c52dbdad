/** The outer loop of Newton's method, run by the thread that owns the root of the tree. */
import { Ending, Jacobian, Move, Report, REPORT_LENGTH, Run } from './board.js';
import { pivotedStep } from './pivoted-step.js';
import type { Sweeper } from './sweeper.js';

/** Factors that have grown by more than this have lost half their digits to a tiny pivot. */
const MOST_GROWTH = 1e7;
/** No iteration comes back from a mismatch this large. */
const HOPELESS_MISMATCH = 1e15;

/** Runs to the settings in `arrays.run`, and leaves the results there. It yields after each iteration. */
export function* coordinate(sweeper: Sweeper): Generator<void, void> {
  const { run, history } = sweeper.arrays;
  const maxIterations = run[Run.maxIterations];
  const jacobianAfter = (iterations: number): number =>
    iterations < maxIterations ? Jacobian.factorUnlessSettled : Jacobian.ignore;
  run[Run.innerIterations] = run[Run.pivotedSteps] = 0;
  sweeper.lead(Move.toStart, jacobianAfter(0));
  for (let iterations = 0; ; iterations++) {
    history[iterations] = sweeper.largest(Report.mismatch);
    run[Run.iterations] = iterations;
    yield;
    let ending: number | undefined;
    if (sweeper.largest(Report.mismatchAboveFloor) < run[Run.tolerance]) ending = Ending.converged;
    else if (!(history[iterations] < HOPELESS_MISMATCH)) ending = Ending.diverged;
    else if (iterations === maxIterations) ending = Ending.outOfIterations;
    else if (run[Run.stopRequested]) ending = Ending.stopped;
    else if (!takeStep(sweeper, jacobianAfter(iterations + 1))) ending = Ending.singular;
    if (ending === undefined) continue;
    run[Run.ending] = ending;
    sweeper.lead(Move.dismiss, Jacobian.ignore);
    return;
  }
}

/**
 * Takes the whole step first and shortens it afterwards if it was too long, which is rare. Knowing its length
 * beforehand would cost every iteration one more meeting of the threads. False if the Jacobian is singular.
 */
function takeStep(sweeper: Sweeper, jacobian: number): boolean {
  const { run, reports } = sweeper.arrays;
  if (!sweeper.factored) sweeper.lead(Move.none, Jacobian.factor);
  const trusted = sweeper.largest(Report.growth) < MOST_GROWTH;
  if (trusted) sweeper.lead(Move.newton, jacobian);
  if (!trusted || Number.isNaN(sweeper.largest(Report.excess))) {
    sweeper.lead(trusted ? Move.back : Move.none, Jacobian.assembleOnly);
    if (!pivotedStep(sweeper.arrays)) return false;
    run[Run.pivotedSteps]++;
    sweeper.lead(Move.given, jacobian);
  }
  const excess = sweeper.largest(Report.excess);
  if (excess > 1 && run[Run.limitSteps]) sweeper.lead(Move.again, jacobian, 1 / excess);
  for (let at = Report.innerIterations; at < reports.length; at += REPORT_LENGTH)
    run[Run.innerIterations] += reports[at];
  return true;
}
