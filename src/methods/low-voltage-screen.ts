/** Whether a solution is low enough to be worth the test in solvability/low-voltage.ts, at next to no cost. */
import type { Model } from '../network/model.js';
import type { Engine, Outcome } from './method.js';
import type { NewtonEngine } from './newton/engine.js';

const SUSPECT = 0.8;
const ALWAYS_SUSPECT = 0.5;
/** On a network this large the test costs several solves, and a low voltage that the file itself stores is let pass. */
const LARGE_NETWORK = 1000;
const BELOW_STORED = 0.05;

/** The function that it returns takes the outcome of the engine's last run. */
export function lowVoltageScreen({ network: { buses } }: Model, engine: Engine): (outcome: Outcome) => boolean {
  const stored = buses.count > LARGE_NETWORK ? lowest(buses.vm, 0, 1) - BELOW_STORED : SUSPECT;
  const threshold = Math.min(SUSPECT, Math.max(ALWAYS_SUSPECT, stored));
  // Newton's own (angle, magnitude) pairs are read in place, since a copy in file order would cost page faults.
  const polar = (engine as Partial<NewtonEngine>).workspace?.arrays.polar;
  return (outcome) => (polar ? lowest(polar, 1, 2) : lowest(outcome.voltages().vm, 0, 1)) < threshold;
}

/** Dead buses, at 0, do not count. */
function lowest(values: Float64Array, first: number, stride: number): number {
  let least = Infinity;
  for (let at = first; at < values.length; at += stride) if (values[at] < least && values[at] !== 0) least = values[at];
  return least;
}
